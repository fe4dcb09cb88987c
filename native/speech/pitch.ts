import { PitchDetector } from 'pitchy'
import { levelOf, quantile, slices } from '../samples.ts'
import { VOICE_RATE } from './voice.ts'

const WINDOW = 1024
const [LOWEST, HIGHEST] = [55, 500]
const CLARITY = 0.8

/** The median pitch in hertz, or 0 where nothing is voiced. */
export function pitchOf(samples: Float32Array): number {
  const detector = PitchDetector.forFloat32Array(WINDOW)
  const floor = levelOf(samples) / 3
  const windows = [...slices(samples, WINDOW), ...slices(samples.subarray(WINDOW / 2), WINDOW)]
  const pitches = windows
    .filter((window) => window.length === WINDOW && levelOf(window) > floor)
    .map((window) => detector.findPitch(window, VOICE_RATE))
    .filter(([hertz, clarity]) => clarity > CLARITY && hertz > LOWEST && hertz < HIGHEST)
  return quantile(
    pitches.map(([hertz]) => hertz),
    0.5,
  )
}

export function semitones(from: number, to: number): number {
  return 12 * Math.log2(to / from)
}
