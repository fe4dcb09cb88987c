import { peakOf } from '../../native/samples.ts'
import { VOICE_RATE } from '../../native/speech/voice.ts'
import type { Story } from '../contract/story/schemas.ts'
import { STEP, type Mixer } from './mixer.ts'

/** The ceilings leave room for what resampling and lossy codecs add. */
export const TARGETS: Record<Story['loudness'], { measure: 'lufs' | 'rms'; level: number; ceiling: number }> = {
  podcast: { measure: 'lufs', level: -16, ceiling: -2.5 },
  broadcast: { measure: 'lufs', level: -23, ceiling: -3 },
  audiobook: { measure: 'rms', level: -20.5, ceiling: -4.5 },
}
/** What a run of lines measures before any gain, since every clause is levelled. */
export const SPEECH_LEVEL = { lufs: -20.5, rms: -22 }

const RECOVERY_PER_STEP = 1.03
const HOP = VOICE_RATE / 10
const BINS_PER_DB = 10

/** Applies a gain, and holds the peaks under a ceiling by looking one step ahead. */
export class Master {
  readonly #gain: number
  readonly #ceiling: number
  #held: number | undefined

  constructor(gainDb: number, ceilingDb: number) {
    this.#gain = 10 ** (gainDb / 20)
    this.#ceiling = 10 ** (ceilingDb / 20)
  }

  next(mixer: Mixer, first: number, count: number): Float32Array {
    const samples = mixer.mix(first, count + 2 * STEP)
    const allowed = (at: number): number =>
      Math.min(this.#gain, this.#ceiling / peakOf(samples.subarray(at, at + STEP)))
    let here = allowed(0)
    let gain = Math.min(this.#held ?? here, here)
    for (let step = 0; step < count; step += STEP) {
      const ahead = allowed(step + STEP)
      const target = Math.min(here, ahead, gain * RECOVERY_PER_STEP)
      for (let at = 0; at < STEP; at++) samples[step + at]! *= gain + ((target - gain) * at) / STEP
      ;[gain, here] = [target, ahead]
    }
    this.#held = gain
    return samples.subarray(0, count)
  }
}

/** The two filters of ITU-R BS.1770, worked out for our rate from their analogue forms. */
function weighting(): number[] {
  const poles = (hertz: number, q: number): [number, number, number, number] => {
    const k = Math.tan((Math.PI * hertz) / VOICE_RATE)
    const scale = 1 + k / q + k * k
    return [k, scale, (2 * (k * k - 1)) / scale, (1 - k / q + k * k) / scale]
  }
  const [shelfQ, high] = [0.707175, 10 ** (3.99984 / 20)]
  const [k, scale, a1, a2] = poles(1681.974, shelfQ)
  const band = (high ** 0.499667 * k) / shelfQ
  return [
    (high + band + k * k) / scale,
    (2 * (k * k - high)) / scale,
    (high - band + k * k) / scale,
    a1,
    a2,
    ...poles(38.1355, 0.500327).slice(2),
  ]
}

/** Integrated loudness and RMS, in memory that does not grow. */
export class Meter {
  readonly #coefficients = weighting() as [number, number, number, number, number, number, number]
  readonly #state = new Float64Array(4)
  readonly #hops: number[] = []
  /** The number and the summed power of the 400 ms blocks at each loudness. */
  readonly #bins = new Map<number, { count: number; power: number }>()
  #energy = 0
  #count = 0

  /** Every block but the last must be a multiple of 100 ms. */
  add(samples: Float32Array): void {
    const [b0, b1, b2, a1, a2, c1, c2] = this.#coefficients
    let [s0 = 0, s1 = 0, s2 = 0, s3 = 0] = this.#state
    for (let hop = 0; hop < samples.length; hop += HOP) {
      let [plain, weighted] = [0, 0]
      for (let at = hop, end = Math.min(samples.length, hop + HOP); at < end; at++) {
        // The offset keeps the filters out of denormal numbers in silence.
        const x = samples[at]! + 1e-20
        const y = b0 * x + s0
        s0 = b1 * x - a1 * y + s1
        s1 = b2 * x - a2 * y
        const z = y + s2
        s2 = -2 * y - c1 * z + s3
        s3 = y - c2 * z
        plain += x * x
        weighted += z * z
      }
      this.#energy += plain
      if (this.#hops.push(weighted) > 4) this.#hops.shift()
      if (this.#hops.length === 4) this.#note(this.#hops.reduce((sum, each) => sum + each) / (4 * HOP))
    }
    this.#state.set([s0, s1, s2, s3])
    this.#count += samples.length
  }

  get rms(): number {
    return 10 * Math.log10(this.#energy / this.#count)
  }

  /** NaN for silence. */
  get lufs(): number {
    const above = (gate: number): number => {
      const bins = [...this.#bins].filter(([bin]) => bin / BINS_PER_DB > gate).map(([, bin]) => bin)
      return loudnessOf(
        bins.reduce((sum, { power }) => sum + power, 0) / bins.reduce((sum, { count }) => sum + count, 0),
      )
    }
    return above(Math.max(-70, above(-70) - 10))
  }

  #note(power: number): void {
    const index = Math.round(Math.max(-80, loudnessOf(power)) * BINS_PER_DB)
    const { count = 0, power: before = 0 } = this.#bins.get(index) ?? {}
    this.#bins.set(index, { count: count + 1, power: before + power })
  }
}

function loudnessOf(power: number): number {
  return 10 * Math.log10(power) - 0.691
}
