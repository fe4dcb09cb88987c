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
const MOST_OPENING_GAIN = 4
/** The gain glides from the opening's to the whole clause's in this time. */
const SETTLING = 10 * FRAME

/** What is kept around a clause is silence already, and counts towards a pause. */
export const MARGIN_SECONDS = ((LEAD + TAIL) * FRAME) / VOICE_RATE

/** Where a clause's sound begins and ends, and the gain that makes it as loud as every other. */
function measured(samples: Float32Array): { start: number; end: number; gain: number } | undefined {
  const levels = slices(samples, FRAME).map(levelOf)
  const loudest = Math.max(...levels)
  if (!(loudest > 1e-4)) return undefined
  const isSound = (level: number): boolean => level > SOUND * loudest
  return {
    start: Math.max(0, levels.findIndex(isSound) - LEAD) * FRAME,
    end: Math.min(samples.length, (levels.findLastIndex(isSound) + 1 + TAIL) * FRAME),
    gain: Math.min(
      LEVEL / levelOf(Float32Array.from(levels.filter((level) => level > SPEECH * loudest))),
      CEILING / peakOf(samples),
    ),
  }
}

/** The first part of a clause, to be heard before the rest is known. Gives nothing if it is too faint to judge. */
export function tidiedOpening(opening: Float32Array): Float32Array | undefined {
  const { start = 0, gain = Infinity } = measured(opening) ?? {}
  return gain > MOST_OPENING_GAIN
    ? undefined
    : opening.subarray(start).map((sample, at) => sample * gain * Math.min(1, at / FADE))
}

/** A clause without its own silences, levelled, and fading from and to zero. After its `opening`, only the rest. */
export function tidied(samples: Float32Array, opening?: Float32Array): Float32Array {
  const whole = measured(samples)
  if (!whole) return new Float32Array()
  const [start, firstGain, rise] = opening
    ? [opening.length, measured(opening)!.gain, SETTLING]
    : [whole.start, 0, FADE]
  const kept = samples.subarray(start, whole.end)
  return kept.map((sample, at) => {
    const gain = firstGain + (whole.gain - firstGain) * Math.min(1, at / rise)
    return Math.max(-1, Math.min(1, sample * gain * Math.min(1, (kept.length - 1 - at) / FADE)))
  })
}

export function* silence(seconds: number): Generator<Float32Array> {
  for (let left = Math.round(seconds * VOICE_RATE); left > 0; left -= VOICE_RATE)
    yield new Float32Array(Math.min(left, VOICE_RATE))
}
