/** Every recogniser, the microphone and the library's recordings use mono at this rate. */
export const SAMPLE_RATE = 16_000

/** Voice activity is judged in frames of this many samples (32 ms). */
export const FRAME = 512

/** Times are in seconds. */
export interface Word {
  start: number
  end: number
  text: string
  confidence?: number
}

export interface Mark {
  start: number
  confidence: number
}

export interface Hypothesis {
  text: string
  /** The engine's own units; handed back as `draft`, they spare it most of a later decode. */
  tokens: number[]
  /** For each token, from an engine that can go on from a hypothesis. */
  marks?: Mark[]
  /** Only where their times were measured. */
  words?: Word[]
  language?: string
}

export interface Utterance {
  samples: Float32Array
  /** Where its phrase starts, which is how a longer hearing of the same phrase is known. */
  at?: number
  draft?: number[]
  /** Someone waits: the draft may stand as it is, except near the end of the `seconds` that it was heard in. */
  goesOn?: { marks: Mark[]; seconds: number }
  /** Voice activity is sure of speech here, so an empty result would be a fault. */
  surelySpeech?: boolean
  language?: string
  /** Into English. */
  translate?: boolean
  /** Names to expect, for an engine that takes hints. */
  prompt?: string
}

export interface Recogniser {
  /** What it really runs on, where that is not always the CPU. */
  backend?: string
  recognise(utterance: Utterance, signal: AbortSignal): Promise<Hypothesis>
  release(): void
}

export interface RecogniserModel {
  engine: string
  folder: string
  onlyCpu?: boolean
}
