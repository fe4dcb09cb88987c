import { FRAME, SAMPLE_RATE, type Hypothesis, type Utterance } from '../../native/recognition/recogniser.ts'
import type { Segment } from '../contract/schemas.ts'
import { frames, nextPhrase, PADDING, VOICED, type Cutting, type Phrase } from './phrases.ts'
import { continueWith, wordingAtCut } from './stitch.ts'
import { VoiceTrack } from './voice-track.ts'

const SURELY_SPEECH = frames(700)

export interface Engine {
  /** Remembers its state from call to call. */
  detectVoice(samples: Float32Array): Promise<number[]>
  recognise(utterance: Utterance, signal: AbortSignal): Promise<Hypothesis>
}

/** A decode of a phrase that was still open. */
export interface Guess extends Hypothesis {
  start: number
  end: number
}

const seconds = (frame: number): number => (frame * FRAME) / SAMPLE_RATE

/** Voice activity in front of a recogniser: audio of any length goes in, and phrases of text come out. */
export class Transcriber {
  readonly track: VoiceTrack
  readonly segments: Segment[] = []
  guess: Guess | undefined
  readonly #engine: Engine
  readonly #cutting: Cutting
  #from = 0
  #nextWord: string | undefined

  constructor(engine: Engine, cutting: Cutting, maxGain: number) {
    this.#engine = engine
    this.#cutting = cutting
    this.track = new VoiceTrack((samples) => engine.detectVoice(samples), maxGain)
  }

  /** The settled text, and the best guess at the rest. */
  get text(): string {
    const open = this.guess && this.guess.start >= this.#from ? continueWith(this.guess.text, this.#nextWord) : ''
    return [...this.segments.map(({ text }) => text), open].join(' ').trim()
  }

  phrase(): Phrase | undefined {
    const phrase = nextPhrase(this.track, this.#from, this.#cutting)
    if (!phrase) this.#advance(Math.max(this.#from, this.track.probabilities.length - 2 * PADDING))
    return phrase
  }

  async decode({ start, end }: Phrase, signal: AbortSignal): Promise<Guess> {
    const voiced = this.track.probabilities.slice(start, end).filter((probability) => probability >= VOICED).length
    const utterance = {
      samples: this.track.audio(start, end),
      draft: this.guess?.tokens,
      surelySpeech: voiced >= SURELY_SPEECH,
    }
    return { ...(await this.#engine.recognise(utterance, signal)), start, end }
  }

  /** Settles a phrase's text. Pass `heard` when a guess already covers it. */
  async commit(phrase: Phrase, signal: AbortSignal, heard?: Guess): Promise<void> {
    const alone = (heard ?? (await this.decode(phrase, signal))).text
    const across = this.guess?.start === phrase.start && this.guess.end > phrase.end ? this.guess : undefined
    const { text, nextWord } = wordingAtCut(alone, across?.text ?? '')
    if (text)
      this.segments.push({
        start: seconds(phrase.voiceStart),
        end: seconds(phrase.voiceEnd),
        text: continueWith(text, this.#nextWord),
      })
    this.#nextWord = nextWord
    this.guess = across
    this.#advance(phrase.end)
  }

  /** For recordings: takes audio and settles every phrase that it closes, or all of them at the `last` block. */
  async feed(samples: Float32Array, signal: AbortSignal, last = false): Promise<void> {
    this.track.append(samples)
    if (last) this.track.seal()
    await this.track.judge()
    for (let phrase = this.phrase(); phrase && (phrase.closed || last); phrase = this.phrase())
      await this.commit(phrase, signal)
  }

  #advance(frame: number): void {
    this.#from = frame
    this.track.forget(frame)
  }
}
