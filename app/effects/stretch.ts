import { joined } from '../../native/samples.ts'
import { VOICE_RATE } from '../../native/speech/voice.ts'

const HOP = 0.015 * VOICE_RATE
/** Either way, so that a whole period of the lowest voice is searched. */
const SEARCH = 0.008 * VOICE_RATE

/**
 * Changes speed and leaves pitch (WSOLA): each hop fades into the piece of input, near where it
 * should be by now, that best goes on with the wave. It streams, which FFmpeg's would need a process for.
 */
export class Stretcher {
  readonly #speed: number
  #input: Float32Array = new Float32Array()
  /** Positions count from the first sample ever given. */
  #dropped = 0
  #onward = 0
  #hops = 0

  constructor(speed: number) {
    this.#speed = speed
  }

  push(samples: Float32Array): Float32Array {
    const input = joined([this.#input, samples])
    const hops: Float32Array[] = []
    for (;;) {
      const due = Math.round(this.#hops * HOP * this.#speed) - this.#dropped
      const onward = this.#onward - this.#dropped
      if (Math.max(due + SEARCH, onward) + HOP > input.length) {
        const spent = Math.max(0, Math.min(due - SEARCH, onward))
        this.#input = input.subarray(spent)
        this.#dropped += spent
        return joined(hops)
      }
      const best = bestMatch(input, onward, due)
      hops.push(
        input.slice(best, best + HOP).map((sample, at) => (sample * at + input[onward + at]! * (HOP - at)) / HOP),
      )
      this.#onward = this.#dropped + best + HOP
      this.#hops++
    }
  }

  end(): Float32Array {
    const owed = Math.round((this.#dropped + this.#input.length) / this.#speed) - this.#hops * HOP
    return this.push(new Float32Array(4 * (HOP + SEARCH))).subarray(0, Math.max(0, owed))
  }
}

function bestMatch(input: Float32Array, model: number, near: number): number {
  let [best, bestScore] = [near, 0]
  for (let start = Math.max(0, near - SEARCH); start <= near + SEARCH; start++) {
    let product = 0
    let energy = 1e-9
    for (let at = 0; at < HOP; at += 2) {
      product += input[start + at]! * input[model + at]!
      energy += input[start + at]! ** 2
    }
    if (product / Math.sqrt(energy) > bestScore) [best, bestScore] = [start, product / Math.sqrt(energy)]
  }
  return best
}

export function stretched(samples: Float32Array, speed: number): Float32Array {
  if (speed === 1) return samples
  const stretcher = new Stretcher(speed)
  return joined([stretcher.push(samples), stretcher.end()])
}
