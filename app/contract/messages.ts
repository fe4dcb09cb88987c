import { API } from './en/api.ts'
import { CAPTURES } from './en/captures.ts'
import { DICTATION } from './en/dictation.ts'
import { GENERAL } from './en/general.ts'
import { PIPELINES } from './en/pipelines.ts'
import { SHARING } from './en/sharing.ts'
import { SPEECH } from './en/speech.ts'
import { STORIES } from './en/stories.ts'

const ENGLISH = { ...GENERAL, ...API, ...CAPTURES, ...DICTATION, ...PIPELINES, ...SHARING, ...SPEECH, ...STORIES }

export type MessageKey = keyof typeof ENGLISH

/** The text for a key, with each `{name}` filled in. */
export function t(key: MessageKey, values: Record<string, string | number> = {}): string {
  return ENGLISH[key].replace(/\{(\w+)\}/g, (placeholder, name: string) => String(values[name] ?? placeholder))
}
