import type { Listeners } from './listeners.ts'
import { frames, LIVE, type Phrase } from './phrases.ts'
import { Transcriber } from './transcriber.ts'

/** More gain than this would take voices across the room for the speaker's. */
const MAX_GAIN = 10
const REFRESH = frames(600)
/** Quiet frames that count as a pause, at which the key may be about to come up. */
const PAUSE = 1
/** The detector goes on reporting a voice for about this long after it has stopped. */
const HANGOVER = 3
/** Frames this far below the last second's loudest are the room, whatever the detector says. */
const FADED = 0.06
/** After the key comes up: audio still on its way, and the most that a last word may run on. */
const DRAIN = frames(64)
const LONGEST_TAIL = frames(500)

/**
 * Decodes while the speaker is still talking. Each guess is the draft of the next, and a pause
 * starts one at once, so that little or nothing is left to do when the key comes up.
 */
export class LiveTranscriber {
  /** Resolves when no more audio is wanted, some time after `release`. */
  readonly heardAll: Promise<void>
  /** The transcriber, once all its text is settled. */
  readonly result: Promise<Transcriber>
  readonly #transcriber: Transcriber
  readonly #onText: (text: string) => void
  readonly #failure = new AbortController()
  readonly #signal: AbortSignal
  #guessing: { phrase: Phrase; stop: AbortController } | undefined
  #lastWasDropped = false
  #releasedAt: number | undefined
  #inputEnded = false
  #isJudging = false
  #wake = (): void => {}
  #stopListening = (): void => {}

  constructor(listeners: Promise<Listeners>, signal: AbortSignal, onText: (text: string) => void) {
    this.#transcriber = new Transcriber(listeners, LIVE, MAX_GAIN)
    this.#onText = onText
    this.#signal = AbortSignal.any([signal, this.#failure.signal])
    this.#signal.addEventListener('abort', () => this.#wake())
    this.heardAll = new Promise((resolve) => (this.#stopListening = resolve))
    this.result = this.#run()
  }

  push(samples: Float32Array): void {
    if (this.#inputEnded || this.#signal.aborted) return
    this.#transcriber.track.append(samples)
    void this.#judge()
  }

  /** The key is up. Audio should keep coming until `heardAll`, in case the last word is not over. */
  release(): void {
    this.#releasedAt ??= this.#transcriber.track.levels.length
    this.#review()
  }

  endInput(): void {
    this.#inputEnded = true
    this.#transcriber.track.seal()
    this.#stopListening()
    void this.#judge()
  }

  async #judge(): Promise<void> {
    if (this.#isJudging) return
    this.#isJudging = true
    try {
      do {
        await this.#transcriber.track.judge()
        this.#review()
      } while (!this.#transcriber.track.isJudged)
    } catch (error) {
      this.#failure.abort(error)
    }
    this.#isJudging = false
  }

  /** Where the sound of the voice ends: a little before the detector lets go, if it has faded. */
  #soundEnd({ voiceEnd }: Phrase): number {
    const { levels } = this.#transcriber.track
    const floor = FADED * Math.max(...levels.slice(Math.max(0, voiceEnd - frames(1000)), voiceEnd))
    let end = voiceEnd
    while (voiceEnd - end < HANGOVER && levels[end - 1]! < floor) end--
    return end
  }

  #covers(guess: { start: number; end: number } | undefined, phrase: Phrase): boolean {
    return guess?.start === phrase.start && guess.end > this.#soundEnd(phrase)
  }

  #isPaused(phrase: Phrase): boolean {
    return this.#transcriber.track.probabilities.length - this.#soundEnd(phrase) > PAUSE
  }

  #review(): void {
    const { track } = this.#transcriber
    const phrase = this.#transcriber.phrase()
    if (!this.#inputEnded && this.#releasedAt !== undefined && !phrase?.closed) {
      const tail = track.probabilities.length - this.#releasedAt
      const isOver = !phrase || phrase.voiceEnd < track.probabilities.length
      if (tail >= (isOver ? DRAIN : LONGEST_TAIL)) return this.endInput()
    }
    if (this.#guessing && phrase && !phrase.closed && !this.#covers(this.#guessing.phrase, phrase)) {
      // Never twice running while the key is held, or a halting speaker would see no words.
      const mayDrop = this.#releasedAt !== undefined || !this.#lastWasDropped
      if (this.#isComplete() || (mayDrop && this.#isPaused(phrase))) this.#guessing.stop.abort()
    }
    this.#wake()
  }

  #isComplete(): boolean {
    return this.#inputEnded && this.#transcriber.track.isJudged
  }

  async #guess(phrase: Phrase): Promise<void> {
    const stop = new AbortController()
    this.#guessing = { phrase, stop }
    try {
      await this.#transcriber.guessAt(phrase, AbortSignal.any([this.#signal, stop.signal]))
    } catch (error) {
      if (!stop.signal.aborted) throw error
    }
    this.#lastWasDropped = stop.signal.aborted
    this.#guessing = undefined
  }

  async #run(): Promise<Transcriber> {
    const transcriber = this.#transcriber
    for (let shown = ''; ;) {
      this.#signal.throwIfAborted()
      if (transcriber.text !== shown) this.#onText((shown = transcriber.text))
      const { guess } = transcriber
      const phrase = transcriber.phrase()
      const covered = phrase && this.#covers(guess, phrase)
      const unheard = phrase ? phrase.end - (guess?.start === phrase.start ? guess.end : phrase.voiceStart) : 0
      if (phrase && (phrase.closed || this.#isComplete())) {
        await transcriber.commit(phrase, this.#signal, covered && guess!.end <= phrase.end ? guess : undefined)
      } else if (phrase && !covered && (this.#isPaused(phrase) || unheard >= REFRESH)) await this.#guess(phrase)
      else if (this.#isComplete()) return transcriber
      else await new Promise<void>((resolve) => (this.#wake = resolve))
    }
  }
}
