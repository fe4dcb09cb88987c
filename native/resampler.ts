import { joined } from './samples.ts'

/** Of the sinc, on each side. */
const CROSSINGS = 16
const STEPS = 128
const KERNEL = Float32Array.from({ length: CROSSINGS * STEPS + 2 }, (_, at) => {
  const x = (Math.PI * at) / STEPS
  return at === 0
    ? 1
    : (Math.sin(x) / x) * (0.42 + 0.5 * Math.cos(x / CROSSINGS) + 0.08 * Math.cos((2 * x) / CROSSINGS))
})

/** For live audio, where a trip to the media engine for each few milliseconds would cost more than the sums. */
export function resampler(from: number, to: number): (block: Float32Array) => Float32Array {
  if (from === to) return (block) => block
  const cutoff = 0.95 * Math.min(1, to / from)
  const reach = Math.floor(CROSSINGS / cutoff)
  let held: Float32Array = new Float32Array(reach)
  let position = reach
  return (block) => {
    held = joined([held, block])
    const made = new Float32Array(Math.max(0, Math.ceil(((held.length - reach - position) * to) / from)))
    for (let index = 0; index < made.length; index++, position += from / to) {
      let sum = 0
      for (let at = Math.ceil(position - reach); at < position + reach; at++) {
        const place = Math.abs(at - position) * cutoff * STEPS
        const step = place | 0
        sum += (held[at] ?? 0) * (KERNEL[step]! + (place - step) * (KERNEL[step + 1]! - KERNEL[step]!))
      }
      made[index] = sum * cutoff
    }
    const passed = Math.max(0, Math.floor(position) - reach)
    held = held.subarray(passed)
    position -= passed
    return made
  }
}
