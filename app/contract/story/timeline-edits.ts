import type { Placed } from './layout.ts'
import type { Edit, Piece } from './schemas.ts'

const SHORTEST = 0.05

/** Puts what `replace` gives in the place of each clip. An item with no piece left is removed. */
function replacing(clips: Placed[], replace: (clip: Placed) => Piece[]): Edit {
  const byId = new Map(clips.map((clip) => [clip.id, clip]))
  const update = [...new Set(clips.map(({ item }) => item))].map(({ id, pieces }) => ({
    id,
    pieces: pieces.flatMap((piece, index) =>
      byId.has(`${id}:${index}`) ? replace(byId.get(`${id}:${index}`)!) : [piece],
    ),
  }))
  return {
    update: update.filter(({ pieces }) => pieces.length > 0),
    remove: update.filter(({ pieces }) => pieces.length === 0).map(({ id }) => id),
  }
}

const clamp = (value: number, low: number, high: number): number => Math.max(low, Math.min(high, value))

export function shaped(clips: Placed[], changes: Partial<Piece>): Edit {
  return replacing(clips, ({ piece }) => [{ ...piece, ...changes }])
}

/** Together, and no further than the start of the story. */
export function moved(clips: Placed[], seconds: number): Edit {
  const by = clips.reduce((most, { start }) => Math.max(most, -start), seconds)
  return replacing(clips, ({ piece }) => [{ ...piece, at: piece.at + by }])
}

/** Moves one edge of each clip. What is trimmed off can be drawn out again. */
export function trimmed(clips: Placed[], edge: 'start' | 'end', secondsFor: (clip: Placed) => number): Edit {
  return replacing(clips, (clip) => {
    const { piece, start, end, duration } = clip
    if (edge === 'end') {
      const to = Math.max(piece.from + SHORTEST, piece.from + end - start + secondsFor(clip))
      return [{ ...piece, to: to >= duration ? null : to }]
    }
    const by = clamp(secondsFor(clip), -Math.min(piece.from, start), end - start - SHORTEST)
    return [{ ...piece, at: piece.at + by, from: piece.from + by }]
  })
}

export function split(clips: Placed[], time: number): Edit {
  return replacing(
    clips.filter(({ start, end }) => time > start + SHORTEST && time < end - SHORTEST),
    ({ piece, start }) => [
      { ...piece, to: piece.from + time - start, fadeOut: 0 },
      { ...piece, at: piece.at + time - start, from: piece.from + time - start, fadeIn: 0 },
    ],
  )
}

/** The copies follow the whole selection. */
export function duplicated(clips: Placed[]): Edit {
  const span =
    clips.reduce((last, { end }) => Math.max(last, end), 0) -
    clips.reduce((first, { start }) => Math.min(first, start), Infinity)
  return replacing(clips, ({ piece }) => [piece, { ...piece, at: piece.at + span }])
}

export function removed(clips: Placed[]): Edit {
  return replacing(clips, () => [])
}

/** The shift, near `seconds`, that brings one of the edges onto one of the marks. */
export function snapped(seconds: number, edges: number[], marks: number[], reach: number): number {
  const shifts = edges
    .flatMap((edge) => marks.map((mark) => mark - edge))
    .filter((shift) => Math.abs(shift - seconds) <= reach)
  return shifts.sort((a, b) => Math.abs(a - seconds) - Math.abs(b - seconds))[0] ?? seconds
}
