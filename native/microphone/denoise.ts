import type { Rnnoise } from '@shiguredo/rnnoise-wasm'

/** RNNoise works at 48 kHz, three times our rate, in frames of 10 ms. */
const FACTOR = 3
const FRAME = 160
const TAPS = 48
const LOW_PASS = Float32Array.from({ length: TAPS }, (_, index) => {
  const at = index - (TAPS - 1) / 2
  return (
    ((0.54 + 0.46 * Math.cos((2 * Math.PI * at) / TAPS)) * Math.sin((0.92 * Math.PI * at) / FACTOR)) / (Math.PI * at)
  )
})

export interface Denoiser {
  /** Gives back whole frames, so up to 10 ms stay for the next call. */
  process(samples: Int16Array): Int16Array
  close(): void
}

let loading: Promise<Rnnoise> | undefined

export function loadRnnoise(): Promise<Rnnoise> {
  // The build refuses to start outside a browser, though it needs nothing of one.
  Object.assign(globalThis, { WorkerGlobalScope: Object })
  return (loading ??= import('@shiguredo/rnnoise-wasm').then(({ Rnnoise }) => Rnnoise.load()))
}

/** A low-pass filter over a stream of frames, worked out for every `step`th sample. */
function filter(step: number): (frame: Float32Array) => Float32Array {
  const window = new Float32Array(TAPS + FACTOR * FRAME)
  return (frame) => {
    window.copyWithin(0, FACTOR * FRAME).set(frame, TAPS)
    return new Float32Array(frame.length / step).map((_, index) => {
      let sum = 0
      for (let tap = 0; tap < TAPS; tap++) sum += LOW_PASS[tap]! * window[index * step + tap]!
      return sum
    })
  }
}

export async function openDenoiser(): Promise<Denoiser> {
  const state = (await loadRnnoise()).createDenoiseState()
  const [up, down] = [filter(1), filter(FACTOR)]
  const waiting: number[] = []
  return {
    process(samples) {
      const done: number[] = []
      for (waiting.push(...samples); waiting.length >= FRAME; waiting.splice(0, FRAME)) {
        const frame = up(
          new Float32Array(FACTOR * FRAME).map((_, at) => (at % FACTOR === 0 ? FACTOR * waiting[at / FACTOR]! : 0)),
        )
        state.processFrame(frame)
        done.push(...down(frame))
      }
      return Int16Array.from(done, (sample) => Math.max(-32768, Math.min(32767, Math.round(sample))))
    },
    close: () => state.destroy(),
  }
}
