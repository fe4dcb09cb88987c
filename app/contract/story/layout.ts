import type { Item, Line, Piece, Sound, Story, Track } from './schemas.ts'

const LINE_GAP = 0.4
const CHAPTER_GAP = 1.2
/** For lines that are not spoken yet. */
const CHARACTERS_PER_SECOND = 16

/** A piece where it lies on the timeline. */
export interface Placed {
  /** Its item's id and its number there. */
  id: string
  item: Line | Sound
  piece: Piece
  track: string
  start: number
  end: number
  /** Of the whole audio that it is cut from. */
  duration: number
  /** A line's key, or a sound's file. */
  source: string
}

export interface Layout {
  /** By start. */
  clips: Placed[]
  /** Where the script puts each item, in its order. */
  origins: number[]
  duration: number
}

const keys = new WeakMap<Line, { voice: string; key: string }>()

function hash(text: string, seed: number): string {
  let value = seed
  for (let at = 0; at < text.length; at++) {
    value = Math.imul(value ^ text.charCodeAt(at), 0x9e3779b1)
    value ^= value >>> 15
  }
  return (value >>> 0).toString(36).padStart(7, '0')
}

export const voiceOf = ({ cast }: Pick<Story, 'cast'>, character: string): string =>
  cast.find((part) => part.character === character)?.voice ?? ''

/** Names all that decides how a line sounds, so that the same is never spoken twice. */
export function keyOf(line: Line, voice: string): string {
  const known = keys.get(line)
  if (known?.voice === voice) return known.key
  const spec = JSON.stringify([
    voice,
    line.text,
    line.speed,
    line.effects,
    line.take,
    line.cue && line.cue.end - line.cue.start,
  ])
  const key = hash(spec, 1) + hash(spec, 0x51ed270b)
  keys.set(line, { voice, key })
  return key
}

export const trackOf = (item: Line | Sound): string => (item.kind === 'line' ? `voice:${item.character}` : item.track)

export function trackSettings({ tracks }: Pick<Story, 'tracks'>, id: string): Track {
  return tracks.find((track) => track.id === id) ?? { id, muted: false, solo: false }
}

/** Lines follow each other, and everything else hangs from its place among them: what follows a line moves with its length. */
export function layOut(story: Story, durationOf: (key: string) => number | undefined): Layout {
  const clips: Placed[] = []
  const origins: number[] = []
  let end = 0
  let gap = 0
  const place = (item: Line | Sound, origin: number, source: string, duration: number): void => {
    for (const [index, piece] of item.pieces.entries()) {
      const start = Math.max(0, origin + piece.at)
      const length = Math.min(piece.to ?? duration, duration) - piece.from
      if (length > 0)
        clips.push({
          id: `${item.id}:${index}`,
          item,
          piece,
          track: trackOf(item),
          start,
          end: start + length,
          duration,
          source,
        })
    }
  }
  const advance = (item: Item): number => {
    if (item.kind === 'sound') {
      place(item, end + gap, item.file, item.duration)
      return end + gap
    }
    if (item.kind === 'line') {
      const key = keyOf(item, voiceOf(story, item.character))
      const duration =
        durationOf(key) ??
        (item.cue ? item.cue.end - item.cue.start : item.text.length / CHARACTERS_PER_SECOND / item.speed)
      const origin = item.cue?.start ?? end + gap
      place(item, origin, key, duration)
      if (duration > 0) [end, gap] = [Math.max(end, origin + duration), LINE_GAP]
      return origin
    }
    const origin = item.kind === 'chapter' && end > 0 ? end + CHAPTER_GAP : end
    ;[end, gap] = item.kind === 'pause' ? [end + item.seconds, 0] : [origin, end > 0 ? LINE_GAP : 0]
    return origin
  }
  for (const item of story.items) origins.push(advance(item))
  return {
    clips: clips.sort((a, b) => a.start - b.start),
    origins,
    duration: clips.reduce((last, clip) => Math.max(last, clip.end), end),
  }
}
