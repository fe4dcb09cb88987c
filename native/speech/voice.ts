/** Every voice's audio is mono at this rate, whatever its model's own. */
export const VOICE_RATE = 24_000

export interface VoiceModel {
  engine: string
  folder: string
  /** The folder of eSpeak's data. */
  pronunciation: string
}

/** A Kokoro voice, as weights on its presets. */
export interface Blend {
  timbre: Record<string, number>
  prosody: Record<string, number>
  /** The pitch that every line is drawn towards. */
  hertz?: number
  /** A shift on top of that, in semitones. */
  pitch: number
  pace: number
  /** Points of a curve, as hertz and decibels. */
  equaliser: [number, number][]
}

/** A model's own voice by its number, a blend, or a recording to clone. */
export interface Speaker {
  number?: number
  blend?: Blend
  reference?: { file: string; text: string }
}

export interface Line {
  text: string
  language: string
  speaker: Speaker
  /** Later takes must differ from the first, also where the model has no randomness. */
  take?: number
}

/** An engine that can gives `onOpening` the first part of its result as soon as it has that. */
export type Synthesiser = (
  line: Line,
  signal: AbortSignal,
  onOpening?: (samples: Float32Array) => void,
) => Promise<Float32Array>

export function blendOf(weights: Record<string, number>, pitch = 0, pace = 1): Blend {
  return { timbre: weights, prosody: weights, pitch, pace, equaliser: [] }
}
