import * as z from 'zod'
import { Chain } from '../effects.ts'
import { Id } from '../schemas.ts'
import { Clip, FASTEST, Name, SLOWEST } from '../speech-schemas.ts'

export const NARRATOR = 'Narrator'
export const LONGEST_LINE = 20_000
export const MOST_ITEMS = 50_000
export const SOUND_TRACKS = ['music', 'effects', 'recordings'] as const
export const LOUDNESS = ['podcast', 'broadcast', 'audiobook'] as const
export const STORY_FORMATS = ['wav', 'mp3', 'flac', 'opus', 'm4a', 'm4b', 'srt', 'vtt', 'story'] as const
export type StoryFormat = (typeof STORY_FORMATS)[number]
export const isAudio = (format: StoryFormat): boolean => !['srt', 'vtt', 'story'].includes(format)

const DAY = 86_400
const Seconds = z.number().min(0).max(DAY)
const Decibels = z.number().min(-60).max(24)
/** Of a file in the story's own folder. */
export const FileName = z.string().regex(/^[\da-f]{12}\.(wav|jpg|png)$/)

/** A stretch of an item's audio on the timeline. */
export const Piece = z.object({
  /** Its start, counted from where the script puts its item. */
  at: z.number().min(-DAY).max(DAY),
  from: Seconds,
  /** Null is the end of the audio, whatever its length. */
  to: Seconds.nullable(),
  fadeIn: Seconds,
  fadeOut: Seconds,
  gain: Decibels,
  muted: z.boolean(),
})
export type Piece = z.infer<typeof Piece>
export const WHOLE: Piece = { at: 0, from: 0, to: null, fadeIn: 0, fadeOut: 0, gain: 0, muted: false }

const pieces = z.array(Piece).min(1).max(1000)
const Chapter = z.object({ id: Id, kind: z.literal('chapter'), text: z.string().max(500) })
const Pause = z.object({ id: Id, kind: z.literal('pause'), seconds: z.number().min(0).max(600) })
const Sound = z.object({
  id: Id,
  kind: z.literal('sound'),
  text: z.string().max(500),
  track: z.enum(SOUND_TRACKS),
  file: FileName,
  duration: Seconds,
  pieces,
})
const Line = z.object({
  id: Id,
  kind: z.literal('line'),
  text: z.string().max(LONGEST_LINE),
  character: Name,
  speed: z.number().min(SLOWEST).max(FASTEST),
  /** Null is the voice's own. */
  effects: Chain.nullable(),
  /** The chosen one, from 1, of this many. */
  take: z.number().int().min(1).max(1000),
  takes: z.number().int().min(1).max(1000),
  /** A subtitle's time, which the line is fitted to. */
  cue: z.object({ start: Seconds, end: Seconds }).nullable(),
  pieces,
})
export type Line = z.infer<typeof Line>
export type Sound = z.infer<typeof Sound>

export const Item = z.discriminatedUnion('kind', [Chapter, Line, Pause, Sound])
export type Item = z.infer<typeof Item>

const Track = z.object({ id: Id, muted: z.boolean(), solo: z.boolean() })
export type Track = z.infer<typeof Track>

/** The script and the timeline are both views of `items`. */
export const Story = z.object({
  title: z.string().max(300),
  author: z.string().max(300),
  cover: FileName.nullable(),
  loudness: z.enum(LOUDNESS),
  /** How far music drops under speech, in decibels. */
  ducking: z.number().min(0).max(40),
  cast: z.array(z.object({ character: Name, voice: Id })),
  /** Only those that the user has touched. */
  tracks: z.array(Track),
  items: z.array(Item).max(MOST_ITEMS),
})
export type Story = z.infer<typeof Story>

const Changes = z
  .object({ ...Line.shape, ...Pause.shape, track: Sound.shape.track })
  .omit({ id: true, kind: true })
  .partial()

/** Every change to a story has this one shape. Its parts apply in this order. */
export const Edit = z.object({
  set: Story.omit({ items: true }).partial().optional(),
  update: z.array(Changes.extend({ id: Id })).optional(),
  remove: z.array(Id).optional(),
  /** `after` is an item, one that this edit removes included, or null for the start. */
  insert: z.array(z.object({ after: Id.nullable(), items: z.array(Item) })).optional(),
})
export type Edit = z.infer<typeof Edit>

/** A line's audio, or why it has none. */
export const Spoken = z.object({
  duration: z.number(),
  audioUrl: Clip.shape.audioUrl.nullable(),
  notice: z.string().nullable(),
  failed: z.boolean(),
})
export type Spoken = z.infer<typeof Spoken>

export const StoryView = z.object({
  story: Story,
  /** A link for the cover and for each sound, by file name. */
  links: z.record(z.string(), z.string()),
  canUndo: z.boolean(),
  canRedo: z.boolean(),
})
export type StoryView = z.infer<typeof StoryView>

export const StorySummary = z.object({
  id: Id,
  title: z.string(),
  author: z.string(),
  lines: z.number(),
  updatedAt: z.iso.datetime(),
})
export type StorySummary = z.infer<typeof StorySummary>
