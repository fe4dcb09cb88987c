import { levelOf, peakOf, slices } from '../../native/samples.ts'
import { VOICE_RATE } from '../../native/speech/voice.ts'

const FRAME = VOICE_RATE / 100
/** In frames. Soft consonants lie below the threshold, so a little is kept on each side. */
const [LEAD, TAIL] = [3, 5]
const FADE = 2 * FRAME
/** Shares of the loudest frame: what counts as sound at all, and as speech. */
const [SOUND, SPEECH] = [0.015, 0.1]
/** −20 dBFS while speaking. */
const LEVEL = 0.1
const CEILING = 0.95

/** What is kept around a clause is silence already, and counts towards a pause. */
export const MARGIN_SECONDS = ((LEAD + TAIL) * FRAME) / VOICE_RATE

/** A clause without its own silences, fading from and to zero, and as loud as every other. */
export function tidied(samples: Float32Array): Float32Array {
  const levels = slices(samples, FRAME).map(levelOf)
  const loudest = Math.max(...levels)
  if (!(loudest > 1e-4)) return new Float32Array()
  const isSound = (level: number): boolean => level > SOUND * loudest
  const kept = samples.subarray(
    Math.max(0, levels.findIndex(isSound) - LEAD) * FRAME,
    (levels.findLastIndex(isSound) + 1 + TAIL) * FRAME,
  )
  const gain = Math.min(
    LEVEL / levelOf(Float32Array.from(levels.filter((level) => level > SPEECH * loudest))),
    CEILING / peakOf(kept),
  )
  return kept.map((sample, at) => sample * gain * Math.min(1, at / FADE, (kept.length - 1 - at) / FADE))
}

export function* silence(seconds: number): Generator<Float32Array> {
  for (let left = Math.round(seconds * VOICE_RATE); left > 0; left -= VOICE_RATE)
    yield new Float32Array(Math.min(left, VOICE_RATE))
}
