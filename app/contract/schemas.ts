import * as z from 'zod'
import { DEFAULT_CHORD, parseChord } from './chord.ts'

const MAX_TEXT_LENGTH = 2_000_000

export const Id = z.string().min(1).max(200)
export const Text = z.string().max(MAX_TEXT_LENGTH)
export const AbsolutePath = z
  .string()
  .max(4096)
  .regex(/^(\/|[a-z]:[\\/]|\\\\)/i, 'Give the full path.')

export const Chord = z
  .string()
  .max(200)
  .superRefine((chord, context) => {
    try {
      parseChord(chord)
    } catch (error) {
      context.addIssue((error as Error).message)
    }
  })

/** A device's name; null is the default. */
export const Device = z.string().max(500).nullable()

export const Settings = z.object({
  hotkey: Chord,
  microphone: Device,
  recogniser: Id,
  output: Device,
  /** The voice that speaks when none is named. */
  voice: Id,
  theme: z.enum(['system', 'light', 'dark', 'contrast']),
})
export type Settings = z.infer<typeof Settings>

export const DEFAULT_SETTINGS: Settings = {
  hotkey: DEFAULT_CHORD,
  microphone: null,
  recogniser: 'moonshine-base',
  output: null,
  voice: 'joe',
  theme: 'system',
}

const Segment = z.object({ start: z.number(), end: z.number(), text: z.string() })
export type Segment = z.infer<typeof Segment>

export const Transcript = z.object({
  text: z.string(),
  language: z.string(),
  duration: z.number(),
  model: z.string(),
  segments: z.array(Segment),
})
export type Transcript = z.infer<typeof Transcript>

export const Capture = z.object({
  id: Id,
  createdAt: z.iso.datetime(),
  status: z.enum(['recording', 'transcribing', 'done', 'failed']),
  text: z.string(),
  /** What the recogniser heard, before any edit. */
  rawText: z.string(),
  segments: z.array(Segment),
  duration: z.number(),
  model: z.string().nullable(),
  language: z.string().nullable(),
  /** The program that was dictated into. */
  app: z.string().nullable(),
  notice: z.string().nullable(),
  /** A path on the server that plays without a token. */
  audioUrl: z.string(),
})
export type Capture = z.infer<typeof Capture>

export const Model = z.object({
  id: Id,
  name: z.string(),
  description: z.string(),
  kind: z.enum(['recogniser', 'voice', 'cloner', 'support']),
  languages: z.array(z.string()),
  licence: z.string(),
  /** To be accepted before a download. */
  terms: z.string().nullable(),
  installed: z.boolean(),
  /** On disk if installed; otherwise to download. */
  bytes: z.number(),
  progress: z
    .object({ stage: z.enum(['downloading', 'unpacking', 'preparing']), fraction: z.number().nullable() })
    .nullable(),
  error: z.string().nullable(),
})
export type Model = z.infer<typeof Model>

export const DictationState = z.object({
  phase: z.enum(['idle', 'opening', 'listening', 'working', 'done', 'failed']),
  /** It goes on with no key held. */
  latched: z.boolean(),
  text: z.string(),
  notice: z.string().nullable(),
})
export type DictationState = z.infer<typeof DictationState>

export const IDLE: DictationState = { phase: 'idle', latched: false, text: '', notice: null }

export const Readiness = z.object({
  recogniser: z.enum(['loading', 'ready', 'failed']),
  keys: z.enum(['loading', 'ready', 'failed']),
  problem: z.string().nullable(),
})
export type Readiness = z.infer<typeof Readiness>

export const Check = z.object({
  name: z.string(),
  status: z.enum(['ok', 'warning', 'failed']),
  detail: z.string(),
})
export type Check = z.infer<typeof Check>

export const StoredList = z.enum(['captures', 'generations', 'voices', 'effects', 'stories', 'pronunciations'])
export type StoredList = z.infer<typeof StoredList>

export const AppEvent = z.discriminatedUnion('type', [
  z.object({ type: z.literal('dictation'), state: DictationState }),
  z.object({ type: z.literal('level'), level: z.number() }),
  z.object({ type: z.literal('readiness'), readiness: Readiness }),
  z.object({ type: z.literal('settings'), settings: Settings }),
  z.object({ type: z.literal('models'), models: z.array(Model) }),
  /** A stored list has changed; whoever shows it asks again. */
  z.object({ type: z.literal('changed'), what: StoredList }),
  z.object({ type: z.literal('progress'), id: Id, fraction: z.number() }),
  z.object({ type: z.literal('playback'), isPlaying: z.boolean(), problem: z.string().optional() }),
])
export type AppEvent = z.infer<typeof AppEvent>
