import { conflict } from '../contract/errors.ts'
import { t } from '../contract/messages.ts'
import type { StoredVoice } from '../contract/speech-schemas.ts'
import type { Core } from '../core.ts'
import { unwrapped } from '../refine/guard.ts'

/** The text as the voice's character would put it; without a text, a line of the character's own. */
export async function inCharacter(
  { languageModels }: Core,
  { name, personality }: StoredVoice,
  text: string | undefined,
  signal: AbortSignal,
): Promise<string> {
  if (!personality) throw conflict(t('voices.noPersonality', { name }))
  const reply = await languageModels.complete(
    {
      system: `You are this character: ${personality}\nReply only with the words that you would say aloud.`,
      prompt: text
        ? `Say this in your own way, in the same language. Keep all of its meaning, and do not answer it.\n\n<text>${text}</text>`
        : 'Say one short line that is like you.',
      maxTokens: 60 + Math.ceil((text?.length ?? 0) / 2),
      temperature: text ? 0.3 : 0.9,
    },
    signal,
  )
  return unwrapped(reply.text) || Promise.reject(new Error(t('refine.fault.empty')))
}
