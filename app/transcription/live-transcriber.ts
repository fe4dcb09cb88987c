import { waiting } from '../events.ts'
import type { Listeners } from './listeners.ts'
import { frames, LIVE, type Phrase } from './phrases.ts'
import { Transcriber } from './transcriber.ts'
import { MAX_LIVE_GAIN } from './voice-track.ts'

const REFRESH = frames(600)
/** Quiet frames that count as a pause, at which the key may be about to come up. */
const PAUSE = 1
/** The detector goes on reporting a voice for about this long after it has stopped. */
const HANGOVER = 3
/** Frames this far below the last second's loudest are the room, whatever the detector says. */
const FADED = 0.06
/** So are frames this near the quietest of the last seconds, for as long as noise can keep the detector going. */
const [ROOM, NOISY_HANGOVER] = [1.8, frames(250)]
/** After the key comes up: audio still on its way, and the most that a last word may run on. */
const DRAIN = frames(64)
/** A pause this long is no gap inside a word, so nothing more is waited for. */
const RESTED = frames(160)
/** In one this long, the key is not about to come up, and there is time to hear the whole phrase again. */
const LULL = frames(500)
const LONGEST_TAIL = frames(500)

interface Guessing {
  phrase: Phrase
  isHurried: boolean
  stop: AbortController
}

/**
 * Decodes while the speaker is still talking. Each guess is the draft of the next, and a pause
 * starts a hurried one at once, so that little or nothing is left to do when the key comes up.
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
  #guessing: Guessing | undefined
  #lastWasDropped = false
  /** The end of the last guess at a whole phrase. */
  #heardWhole = 0
  #releasedAt: number | undefined
  #inputEnded = false
  #isJudging = false
  #wake = (): void => {}
  #stopListening = (): void => {}

  constructor(listeners: Promise<Listeners>, signal: AbortSignal, onText: (text: string) => void) {
    this.#transcriber = new Transcriber(listeners, LIVE, MAX_LIVE_GAIN)
    this.#onText = onText
    this.#signal = AbortSignal.any([signal, this.#failure.signal])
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
    const recent = (ms: number): number[] => levels.slice(Math.max(0, voiceEnd - frames(ms)), voiceEnd)
    const loudest = Math.max(...recent(1000))
    const room = Math.min(ROOM * Math.min(...recent(3000)), loudest / 4)
    let end = voiceEnd
    while (
      levels[end - 1]! < (voiceEnd - end < HANGOVER ? Math.max(room, FADED * loudest) : room) &&
      voiceEnd - end < NOISY_HANGOVER
    )
      end--
    return end
  }

  #covers(guess: { start: number; end: number } | undefined, phrase: Phrase): boolean {
    if (guess?.start !== phrase.start) return false
    // Audio that is cut off in a word has nothing after its sound.
    return guess.end > this.#soundEnd(phrase) || (this.#isComplete() && guess.end >= phrase.end)
  }

  #quiet(phrase: Phrase): number {
    return this.#transcriber.track.probabilities.length - this.#soundEnd(phrase)
  }

  #isPaused(phrase: Phrase): boolean {
    return this.#quiet(phrase) > (this.#releasedAt === undefined ? PAUSE : 0)
  }

  #review(): void {
    const { track } = this.#transcriber
    const phrase = this.#transcriber.phrase()
    if (!this.#inputEnded && this.#releasedAt !== undefined && !phrase?.closed) {
      const tail = track.probabilities.length - this.#releasedAt
      const isOver = !phrase || phrase.voiceEnd < track.probabilities.length
      const hasRested = phrase && isOver && this.#quiet(phrase) >= RESTED
      if (hasRested || tail >= (isOver ? DRAIN : LONGEST_TAIL)) this.endInput()
    }
    if (this.#guessing && phrase && !phrase.closed && this.#isOvertaken(this.#guessing, phrase))
      this.#guessing.stop.abort()
    this.#wake()
  }

  #isOvertaken({ phrase: guessed, isHurried }: Guessing, phrase: Phrase): boolean {
    const isReleased = this.#releasedAt !== undefined
    if (this.#covers(guessed, phrase)) return isReleased && this.#covers(this.#transcriber.guess, phrase)
    if (isReleased) return !isHurried || this.#isComplete() || this.#isPaused(phrase)
    // Never twice running while the key is held, or a halting speaker would see no words.
    return this.#isComplete() || (!this.#lastWasDropped && this.#isPaused(phrase))
  }

  #isComplete(): boolean {
    return this.#inputEnded && this.#transcriber.track.isJudged
  }

  async #guess(phrase: Phrase, isHurried: boolean): Promise<void> {
    const stop = new AbortController()
    this.#guessing = { phrase, isHurried, stop }
    try {
      await this.#transcriber.guessAt(phrase, AbortSignal.any([this.#signal, stop.signal]), isHurried)
      if (!isHurried) this.#heardWhole = phrase.end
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
      const isHeld = this.#releasedAt === undefined
      if (phrase?.closed) {
        const stands = covered && !guess!.isHurried && guess!.end <= phrase.end
        await transcriber.commit(phrase, this.#signal, stands ? guess : undefined)
      } else if (phrase && !covered && (this.#isPaused(phrase) || this.#isComplete())) await this.#guess(phrase, true)
      else if (phrase && this.#isComplete()) await transcriber.commit(phrase, this.#signal, guess)
      else if (phrase && isHeld && this.#isStale(phrase)) await this.#guess(phrase, false)
      else if (this.#isComplete()) return transcriber
      else await waiting(this.#signal, (go) => (this.#wake = go))
    }
  }

  #isStale(phrase: Phrase): boolean {
    const { guess } = this.#transcriber
    if (this.#covers(guess, phrase)) return guess!.isHurried && this.#quiet(phrase) >= LULL
    return phrase.end - Math.max(this.#heardWhole, phrase.voiceStart) >= REFRESH
  }
}
