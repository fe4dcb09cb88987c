import { FRAME } from '../../native/recognition/recogniser.ts'
import { amplified, joined, levelOf, peakOf } from '../../native/samples.ts'
import type { Activity } from './phrases.ts'

/** The detector misses quiet speech, so each frame is raised towards this level first. */
const TARGET_LEVEL = 0.1
/** Per frame: the remembered level halves in about three seconds. */
const LEVEL_DECAY = 0.992
const TARGET_PEAK = 0.5

/** Audio in frames, each with its level and its probability of a voice. */
export class VoiceTrack implements Activity {
  readonly probabilities: number[] = []
  readonly levels: number[] = []
  readonly #detect: (samples: Float32Array) => Promise<number[]>
  readonly #maxGain: number
  readonly #frames: Float32Array[] = []
  #forgotten = 0
  #partial = new Float32Array(FRAME)
  #filled = 0
  #recentLevel = 0

  constructor(detect: (samples: Float32Array) => Promise<number[]>, maxGain: number) {
    this.#detect = detect
    this.#maxGain = maxGain
  }

  get sampleCount(): number {
    return this.levels.length * FRAME + this.#filled
  }

  get isJudged(): boolean {
    return this.probabilities.length === this.levels.length
  }

  append(samples: Float32Array): void {
    for (let at = 0; at < samples.length;) {
      const piece = samples.subarray(at, (at += FRAME - this.#filled))
      this.#partial.set(piece, this.#filled)
      this.#filled += piece.length
      if (this.#filled < FRAME) continue
      this.#frames.push(this.#partial)
      this.levels.push(levelOf(this.#partial))
      this.#partial = new Float32Array(FRAME)
      this.#filled = 0
    }
  }

  /** Fills the last frame with silence. */
  seal(): void {
    if (this.#filled > 0) this.append(new Float32Array(FRAME - this.#filled))
  }

  /** Runs the detector over the frames that it has not seen. One call at a time. */
  async judge(): Promise<void> {
    const from = this.probabilities.length
    const raised = this.#frames.slice(from - this.#forgotten).map((frame, index) => {
      this.#recentLevel = Math.max(this.levels[from + index]!, this.#recentLevel * LEVEL_DECAY)
      const gain = Math.max(1, Math.min(this.#maxGain, TARGET_LEVEL / this.#recentLevel))
      return amplified(frame, gain)
    })
    if (raised.length > 0)
      for (const probability of await this.#detect(joined(raised))) this.probabilities.push(probability)
  }

  /** A stretch of frames, raised to a usual level if it is quiet. */
  audio(start: number, end: number): Float32Array {
    const samples = joined(this.#frames.slice(start - this.#forgotten, end - this.#forgotten))
    const peak = Math.max(peakOf(samples), 1e-6)
    return peak < TARGET_PEAK ? amplified(samples, TARGET_PEAK / peak) : samples
  }

  forget(before: number): void {
    this.#forgotten += this.#frames.splice(0, Math.max(0, before - this.#forgotten)).length
  }
}
