import { API } from './en/api.ts'
import { CAPTURES } from './en/captures.ts'
import { DICTATION } from './en/dictation.ts'
import { GENERAL } from './en/general.ts'
import { PIPELINES } from './en/pipelines.ts'
import { SHARING } from './en/sharing.ts'
import { SPEECH } from './en/speech.ts'
import { STORIES } from './en/stories.ts'

const PARTS = [GENERAL, API, CAPTURES, DICTATION, PIPELINES, SHARING, SPEECH, STORIES] as const

type KeysOf<Part> = Part extends object ? keyof Part : never
export type MessageKey = KeysOf<(typeof PARTS)[number]>

// Spreading this many keys into a plain object would add 70 ms to every command.
const ENGLISH: Record<MessageKey, string> = Object.assign(Object.create(null), ...PARTS)

/** The text for a key, with each `{name}` filled in. */
export function t(key: MessageKey, values: Record<string, string | number> = {}): string {
  return ENGLISH[key].replace(/\{(\w+)\}/g, (placeholder, name: string) => String(values[name] ?? placeholder))
}
