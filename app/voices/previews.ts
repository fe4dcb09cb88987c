import { createHash } from 'node:crypto'
import { statSync } from 'node:fs'
import { VOICE_RATE } from '../../native/speech/voice.ts'
import type { Clip, Voice } from '../contract/speech-schemas.ts'
import { withEffects } from '../effects/chain.ts'
import { writeSpeech } from '../media/speech-files.ts'
import type { Speech } from '../speech/speech.ts'
import { writeWhole } from '../storage/files.ts'
import { SCRATCH, type MediaLinks } from '../storage/media-links.ts'

const LINES: Record<string, string> = {
  en: 'Hello! This is how I sound when I read to you.',
  es: '¡Hola! Así sueno cuando leo en voz alta.',
  fr: 'Bonjour ! Voici ma voix quand je lis pour vous.',
  hi: 'नमस्ते! पढ़ते समय मेरी आवाज़ ऐसी लगती है।',
  it: 'Ciao! Ecco la mia voce quando leggo per te.',
  ja: 'こんにちわ。これが、わたしのこえです。',
  pt: 'Olá! É assim que eu soo quando leio para você.',
  zh: '你好！这是我读书的声音。',
}
/** Long enough to judge a likeness by, and no part of the fitting. */
const COMPARED =
  'Here is a passage that I have never read before, so you can judge for yourself how close the two voices are.'
/** Every language can count. */
const ANY_LANGUAGE = '1, 2, 3, 4, 5.'

/** A short line in the voice, made once. Only a preset's is kept for good, since the others hold someone's voice. */
export async function previewOf(
  { speech, links }: { speech: Speech; links: MediaLinks },
  voice: Voice,
  signal: AbortSignal,
): Promise<Clip> {
  const { id, kind, model, blend, effects, sample, languages } = voice
  const text = sample ? COMPARED : (LINES[languages[0]!.split('-')[0]!] ?? ANY_LANGUAGE)
  const folder = kind === 'preset' && effects.length === 0 ? 'previews' : SCRATCH
  const name = `${createHash('sha1')
    .update(JSON.stringify([id, model, blend, effects, text]))
    .digest('hex')}.wav`
  const file = links.file(folder, name)
  if (!statSync(file, { throwIfNoEntry: false })) {
    await writeWhole(file, (temporary) =>
      writeSpeech(temporary, withEffects(speech.render(speech.plan({ text }, voice), { signal }), effects), signal),
    )
  }
  return { audioUrl: links.url(folder, name), duration: statSync(file).size / 2 / VOICE_RATE }
}
