import { closeSync, openSync, readSync } from 'node:fs'
import { VOICE_RATE } from '../../native/speech/voice.ts'
import { trackSettings, type Layout, type Placed } from '../contract/story/layout.ts'
import type { Story } from '../contract/story/schemas.ts'
import { HEADER_BYTES } from '../storage/wav.ts'

/** Gains are worked out this many samples apart, 5 ms, and joined by straight lines. */
export const STEP = VOICE_RATE / 200
/** Music starts down this long before speech, and comes back over this long, after a wait. */
const [DUCK_ATTACK, DUCK_HOLD, DUCK_RELEASE] = [0.35, 0.3, 0.7]
/** A cut in the middle of a wave would click. */
const LEAST_FADE = 0.005

const amplitude = (decibels: number): number => 10 ** (decibels / 20)
const isSpeech = ({ track }: Placed): boolean => track !== 'music' && track !== 'effects'

/** Mixes any stretch of a story. It keeps no state, so playback, seeking and export all hear the same. */
export class Mixer {
  readonly #clips: (Placed & { file: string; gain: number })[]
  readonly #speech: Placed[]
  readonly #ducked: number

  /** `fileOf` gives nothing for a line that is not spoken yet. With `only`, that track alone is heard, as in the mix. */
  constructor(story: Story, { clips }: Layout, fileOf: (clip: Placed) => string | undefined, only?: string) {
    const present = new Set(clips.map(({ track }) => track))
    const hasSolo = story.tracks.some(({ id, solo }) => solo && present.has(id))
    const audible = clips.flatMap((clip) => {
      const [{ muted, solo }, file] = [trackSettings(story, clip.track), fileOf(clip)]
      return file && !clip.piece.muted && !muted && solo === hasSolo
        ? [{ ...clip, file, gain: amplitude(clip.piece.gain) }]
        : []
    })
    this.#clips = audible.filter(({ track }) => track === (only ?? track))
    this.#speech = audible.filter(isSpeech)
    this.#ducked = amplitude(-story.ducking)
  }

  get clips(): Placed[] {
    return this.#clips
  }

  /** Both are in samples. */
  mix(first: number, count: number): Float32Array {
    const mixed = new Float32Array(count)
    const [from, to] = [first / VOICE_RATE, (first + count) / VOICE_RATE]
    let speech: Placed[] | undefined
    for (const clip of this.#clips) {
      if (clip.start >= to) break
      if (clip.end <= from) continue
      const start = Math.round(clip.start * VOICE_RATE)
      const [begin, end] = [Math.max(first, start), Math.min(first + count, Math.round(clip.end * VOICE_RATE))]
      const samples = new Int16Array(Math.max(0, end - begin))
      const file = openSync(clip.file, 'r')
      readSync(file, samples, {
        position: HEADER_BYTES + 2 * (Math.round(clip.piece.from * VOICE_RATE) + begin - start),
      })
      closeSync(file)
      const over =
        clip.track === 'music'
          ? (speech ??= this.#speech.filter(
              (each) => each.start < to + 2 * DUCK_ATTACK && each.end > from - 2 * DUCK_RELEASE,
            ))
          : []
      const gainAt = (sample: number): number =>
        (clip.gain / 32768) * fadeOf(clip, sample / VOICE_RATE) * this.#duckOf(over, sample / VOICE_RATE)
      for (let step = begin - ((begin - start) % STEP); step < end; step += STEP) {
        const gain = gainAt(step)
        const slope = (gainAt(step + STEP) - gain) / STEP
        for (let at = Math.max(begin, step), stop = Math.min(end, step + STEP); at < stop; at++)
          mixed[at - first]! += samples[at - begin]! * (gain + slope * (at - step))
      }
    }
    return mixed
  }

  #duckOf(speech: Placed[], time: number): number {
    let depth = 0
    for (const { start, end } of speech)
      depth = Math.max(
        depth,
        Math.min(1, 1 + (time - start) / DUCK_ATTACK, 1 - (time - end - DUCK_HOLD) / DUCK_RELEASE),
      )
    return depth === 0 ? 1 : this.#ducked ** depth
  }
}

function fadeOf({ start, end, piece }: Placed, time: number): number {
  return Math.max(
    0,
    Math.min(
      1,
      (time - start) / Math.max(LEAST_FADE, piece.fadeIn),
      (end - time) / Math.max(LEAST_FADE, piece.fadeOut),
    ),
  )
}
