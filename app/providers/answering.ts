import type { Completion, Prompt } from '../../native/language/language.process.ts'
import type { Connection } from './connection.ts'

/** Once a word has been passed on, there is no other try. */
export async function answerThrough(
  provider: Connection,
  prompt: Prompt,
  signal: AbortSignal,
  onText?: (text: string) => void,
): Promise<Completion> {
  let text = ''
  const { isCutOff, tokens } = await provider.send(
    { ability: 'language', signal, mayRepeat: () => !onText || !text },
    (attempt) => {
      text = ''
      return provider.adapter.complete!(attempt, prompt, (piece) => {
        text += piece
        onText?.(piece)
      })
    },
  )
  provider.count({ tokens })
  // A model that is only asked for JSON tends to put it in a code block.
  return { text: prompt.schema ? (/[[{].*[\]}]/s.exec(text)?.[0] ?? text) : text, isCutOff }
}
