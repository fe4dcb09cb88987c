import type { Completion, Prompt } from '../../native/language/language.process.ts'
import type { Hypothesis, Utterance } from '../../native/recognition/recogniser.ts'
import type { KindId } from '../contract/provider-contract.ts'

/** One try at one request. */
export interface Attempt {
  kind: KindId
  address: string
  key: string
  model: string
  signal: AbortSignal
  /** Says that the provider is still answering. */
  alive: () => void
}

export type Heard = Omit<Hypothesis, 'tokens'>
export type Hints = Pick<Utterance, 'language' | 'translate' | 'prompt'>

export interface RemoteVoice {
  id: string
  name: string
  languages: string[]
  gender: 'female' | 'male' | null
}

/** What differs between providers' WebSockets. It is made anew for each connection. */
export interface LiveProtocol {
  url: URL
  headers: Record<string, string>
  opening?: Uint8Array
  audio(pcm: Uint8Array): Uint8Array
  keepAlive(): Uint8Array | string
  closing(): Uint8Array | string
  /** Gives all that has been heard so far. */
  read(message: Buffer): { heard: Heard; isLast: boolean }
}

/** One protocol. Retries, limits and failover are not its business. */
export interface Adapter {
  /** Fails if the key is wrong, and spends nothing where the provider has a way. */
  check(attempt: Attempt): Promise<unknown>
  transcribe?: (attempt: Attempt, wav: Blob, hints: Hints) => Promise<Heard>
  /** Whether `transcribe` times its words, without which a long piece would be one long subtitle. */
  timesWords?: (model: string, hints: Hints) => boolean
  listen?: (attempt: Attempt, hints: Hints) => LiveProtocol
  translates?: boolean
  voices?: (attempt: Attempt) => Promise<RemoteVoice[]>
  /** Answers with 16-bit mono at 24 kHz. */
  speak?: (attempt: Attempt, line: { voice: string; text: string; language: string }) => Promise<Response>
  /** Gives the new voice's id. */
  clone?: (attempt: Attempt, name: string, wav: Blob) => Promise<string>
  forget?: (attempt: Attempt, voice: string) => Promise<unknown>
  complete?: (
    attempt: Attempt,
    prompt: Prompt,
    onText: (text: string) => void,
  ) => Promise<Omit<Completion, 'text'> & { tokens: number }>
}

/** For voices that speak whatever they are given. */
export const MANY_LANGUAGES = 'en ar cs da de el es fi fr hi id it ja ko nl pl pt ro ru sv tr uk zh'.split(' ')

export const genderOf = (...labels: unknown[]): RemoteVoice['gender'] =>
  labels.includes('female') || labels.includes('feminine')
    ? 'female'
    : labels.includes('male') || labels.includes('masculine')
      ? 'male'
      : null

export function turnsOf({ examples = [], prompt }: Prompt): { role: string; content: string }[] {
  return [...examples.flat(), prompt].map((content, index) => ({ role: index % 2 ? 'assistant' : 'user', content }))
}

/** Not every model takes a schema by itself. */
export function instructionsOf({ system, schema }: Prompt): string {
  return schema ? `${system}\n\nReply with only JSON that meets this schema: ${JSON.stringify(schema)}` : system
}
