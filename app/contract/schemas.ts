import * as z from 'zod'
import { parseChord } from './chord.ts'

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
  /** What its mode made of that. `text` differs from it only by the user's corrections. */
  refinedText: z.string(),
  mode: z.string().nullable(),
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
  kind: z.enum(['recogniser', 'voice', 'cloner', 'language', 'support']),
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
