import { VOICE_RATE, type Blend } from './voice.ts'

const HALF_TAPS = 200

function decibelsAt(curve: Blend['equaliser'], hertz: number): number {
  const above = curve.findIndex(([at]) => at >= hertz)
  if (above <= 0) return curve.at(above)![1]
  const [[low, from], [high, to]] = [curve[above - 1]!, curve[above]!]
  return from + ((to - from) * (hertz - low)) / (high - low)
}

/** Filters through the curve with no delay and no change of phase. */
export function equalised(samples: Float32Array, curve: Blend['equaliser']): Float32Array {
  if (curve.length === 0) return samples
  const angles = Array.from({ length: 2 * HALF_TAPS }, (_, step) => (Math.PI * (step + 0.5)) / (2 * HALF_TAPS))
  const gains = angles.map(
    (angle) => 10 ** (decibelsAt(curve, (angle * VOICE_RATE) / (2 * Math.PI)) / 20) / angles.length,
  )
  const taps = new Float32Array(HALF_TAPS).map(
    (_, tap) =>
      (0.5 + 0.5 * Math.cos((Math.PI * tap) / HALF_TAPS)) *
      angles.reduce((sum, angle, step) => sum + gains[step]! * Math.cos(angle * tap), 0),
  )
  const padded = new Float32Array(samples.length + 2 * HALF_TAPS)
  padded.set(samples, HALF_TAPS)
  return samples.map((sample, at) => {
    let sum = sample * taps[0]!
    for (let tap = 1; tap < HALF_TAPS; tap++)
      sum += taps[tap]! * (padded[at + HALF_TAPS + tap]! + padded[at + HALF_TAPS - tap]!)
    return sum
  })
}
