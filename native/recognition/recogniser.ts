/** Every recogniser, the microphone and the library's recordings use mono at this rate. */
export const SAMPLE_RATE = 16_000

/** Voice activity is judged in frames of this many samples (32 ms). */
export const FRAME = 512

export interface Hypothesis {
  text: string
  /** The engine's own units; handed back as `draft`, they spare it most of a later decode. */
  tokens: number[]
}

export interface Utterance {
  samples: Float32Array
  draft?: number[]
  /** Voice activity is sure of speech here, so an empty result would be a fault. */
  surelySpeech?: boolean
}

export interface Recogniser {
  recognise(utterance: Utterance, signal: AbortSignal): Promise<Hypothesis>
  release(): void
}

export interface RecogniserModel {
  engine: string
  folder: string
}
