import { joined, peakOf } from '../../native/samples.ts'
import { VOICE_RATE } from '../../native/speech/voice.ts'
import type { EFFECTS, EffectType } from '../contract/effects.ts'
import { Stretcher } from './stretch.ts'

// FFmpeg has no reverb, and no chorus or delay with feedback, so its filters cannot take these parameters.

/** A tail is over below −66 dB. */
const INAUDIBLE = 0.0005
/** Freeverb's lengths, in samples at 44.1 kHz. */
const COMBS = [1116, 1188, 1277, 1356, 1422, 1491, 1557, 1617]
const ALL_PASSES = [556, 441, 341, 225]

export interface Processor {
  push(samples: Float32Array): Float32Array
  /** What still sounds after the input has ended. */
  end(): Iterable<Float32Array>
}

type Step = (sample: number) => number

/** `memory` is the longest, in seconds, that a sound can be held unheard. */
function bySample(step: Step, memory = 0): Processor {
  return {
    push: (samples) => samples.map(step),
    *end() {
      const next = (): Float32Array => new Float32Array(Math.ceil(memory * VOICE_RATE)).map(step)
      for (let block = next(); peakOf(block) > INAUDIBLE; block = next()) yield block
    },
  }
}

class DelayLine {
  readonly #samples: Float32Array
  #at = 0

  constructor(length: number) {
    this.#samples = new Float32Array(Math.round(length))
  }

  /** What was written `ago` samples back, from 1 to the line's length. */
  read(ago = this.#samples.length): number {
    const { length } = this.#samples
    const whole = Math.floor(ago)
    const newer = this.#samples[(this.#at - whole + length) % length]!
    return whole === ago
      ? newer
      : newer + (ago - whole) * (this.#samples[(this.#at - whole - 1 + 2 * length) % length]! - newer)
  }

  write(sample: number): void {
    this.#samples[this.#at] = sample
    this.#at = (this.#at + 1) % this.#samples.length
  }
}

/** Second-order Butterworth. */
function filter(kind: 'high' | 'low', hertz: number): Step {
  if (hertz >= 0.49 * VOICE_RATE) return (sample) => sample
  const k = Math.tan((Math.PI * hertz) / VOICE_RATE)
  const scale = 1 / (1 + Math.SQRT2 * k + k * k)
  const b0 = kind === 'low' ? k * k * scale : scale
  const [b1, a1, a2] = [
    kind === 'low' ? 2 * b0 : -2 * b0,
    2 * (k * k - 1) * scale,
    (1 - Math.SQRT2 * k + k * k) * scale,
  ]
  let [z1, z2] = [0, 0]
  return (sample) => {
    const result = b0 * sample + z1
    z1 = b1 * sample - a1 * result + z2
    z2 = b0 * sample - a2 * result
    return result
  }
}

/** Stretches the sound, and then plays it back at the rate that restores its length. */
function pitchShift(ratio: number): Processor {
  const stretcher = new Stretcher(1 / ratio)
  const antiAlias = filter('low', (0.45 * VOICE_RATE) / Math.min(ratio, 2))
  let held: Float32Array = new Float32Array(1)
  let position = 1
  const resample = (samples: Float32Array): Float32Array => {
    const input = joined([held, ratio > 1 ? samples.map(antiAlias) : samples])
    const output: number[] = []
    for (; position + 2 < input.length; position += ratio) {
      const at = Math.floor(position)
      const [x, a, b, c, d] = [position - at, input[at - 1]!, input[at]!, input[at + 1]!, input[at + 2]!]
      output.push(b + 0.5 * x * (c - a + x * (2 * a - 5 * b + 4 * c - d + x * (3 * (b - c) + d - a))))
    }
    held = input.subarray(Math.floor(position) - 1)
    position = 1 + (position % 1)
    return Float32Array.from(output)
  }
  return { push: (samples) => resample(stretcher.push(samples)), end: () => [resample(stretcher.end())] }
}

export const PROCESSORS: { [Type in EffectType]: (params: Record<keyof (typeof EFFECTS)[Type], number>) => Processor } =
  {
    gain: ({ gain_db }) => bySample((sample) => sample * 10 ** (gain_db / 20)),
    highpass: ({ cutoff_frequency_hz }) => bySample(filter('high', cutoff_frequency_hz)),
    lowpass: ({ cutoff_frequency_hz }) => bySample(filter('low', cutoff_frequency_hz)),
    pitch_shift: ({ semitones }) =>
      semitones === 0 ? bySample((sample) => sample) : pitchShift(2 ** (semitones / 12)),

    compressor({ threshold_db, ratio, attack_ms, release_ms }) {
      const threshold = 10 ** (threshold_db / 20)
      const [attack, release] = [attack_ms, release_ms].map((ms) => Math.exp(-1000 / (ms * VOICE_RATE))) as [
        number,
        number,
      ]
      let envelope = 0
      return bySample((sample) => {
        const level = Math.abs(sample)
        envelope = level + (level > envelope ? attack : release) * (envelope - level)
        return envelope > threshold ? sample * (envelope / threshold) ** (1 / ratio - 1) : sample
      })
    },

    delay({ delay_seconds, feedback, mix }) {
      const line = new DelayLine(delay_seconds * VOICE_RATE)
      return bySample((sample) => {
        const echo = line.read()
        line.write(sample + feedback * echo)
        return (1 - mix) * sample + mix * echo
      }, delay_seconds)
    },

    chorus({ rate_hz, depth, feedback, centre_delay_ms, mix }) {
      const centre = (centre_delay_ms * VOICE_RATE) / 1000
      const swing = depth * Math.min(centre - 1, 0.01 * VOICE_RATE)
      const line = new DelayLine(centre + swing + 2)
      let phase = 0
      return bySample(
        (sample) => {
          const copy = line.read(centre + swing * Math.sin((phase += (2 * Math.PI * rate_hz) / VOICE_RATE)))
          line.write(sample + feedback * copy)
          return (1 - mix) * sample + mix * copy
        },
        (centre + swing) / VOICE_RATE,
      )
    },

    reverb({ room_size, damping, wet_level, dry_level, width }) {
      const lineOf = (length: number): DelayLine => new DelayLine((length * VOICE_RATE) / 44_100)
      const combs = COMBS.map((length) => ({ line: lineOf(length), damped: 0 }))
      const allPasses = ALL_PASSES.map(lineOf)
      return bySample((sample) => {
        let room = 0
        for (const comb of combs) {
          const echo = comb.line.read()
          comb.damped = echo + 0.4 * damping * (comb.damped - echo)
          comb.line.write(0.015 * sample + (0.7 + 0.28 * room_size) * comb.damped)
          room += echo
        }
        for (const line of allPasses) {
          const echo = line.read()
          line.write(room + echo / 2)
          room = echo - room
        }
        // In mono, a narrower room is heard as less of it.
        return 2 * dry_level * sample + 1.5 * (1 + width) * wet_level * room
      }, 0.1)
    },
  }
