import { slices } from '../../native/samples.ts'
import { VOICE_RATE } from '../../native/speech/voice.ts'
import type { Voice } from '../contract/speech-schemas.ts'
import { joinTexts, splitWords } from '../contract/transcript.ts'
import type { Core } from '../core.ts'
import { withEffects } from '../effects/chain.ts'
import { waiting } from '../events.ts'
import { clausesAsWritten } from './clauses.ts'
import type { Line } from './line.ts'

const SLICES_PER_SECOND = 50
const MOST_AHEAD = 15 * SLICES_PER_SECOND
/** Kept after they are played, for going back at a pause. */
const KEPT_BEHIND = 2 * SLICES_PER_SECOND
const GAPS = { clause: 0.08, sentence: 0.25 }

/** Text that is still being written, spoken clause by clause. It is made from the start, and knows how much has been heard. */
export class Utterance {
  readonly #slices = new Map<number, Float32Array>()
  /** Each with the slices that it spans. */
  readonly #clauses: { text: string; from: number; to: number }[] = []
  readonly #signal: AbortSignal
  readonly #made: Promise<void>
  readonly #waiting: (() => void)[] = []
  #count = 0
  #position = 0
  #announced = 0
  #lead = 0
  #isMade = false
  #paused = new AbortController()

  constructor(core: Core, voice: Voice, text: string | AsyncIterable<string>, signal: AbortSignal) {
    this.#signal = signal
    this.#made = this.#make(core, voice, typeof text === 'string' ? [text] : text).finally(
      () => ((this.#isMade = true), this.#wake()),
    )
    this.#made.catch(() => {})
  }

  get hasBegun(): boolean {
    return this.#announced > 0
  }

  /** The clauses that have begun. */
  get shown(): string {
    return joinTexts(this.#clauses.slice(0, this.#announced))
  }

  /** A clause that is cut short counts for its words in proportion. */
  get heard(): string {
    const reached = this.#position - this.#lead
    return joinTexts(
      this.#clauses.map(({ text, from, to }) => {
        const words = splitWords(text).map((word) => ({ text: word }))
        return {
          text: joinTexts(
            words.slice(0, reached <= from ? 0 : Math.round((words.length * (reached - from)) / (to - from))),
          ),
        }
      }),
    )
  }

  pause(): void {
    this.#paused.abort()
  }

  resume(): void {
    if (this.#paused.signal.aborted) this.#paused = new AbortController()
    this.#wake()
  }

  /** Resolves when all has been heard, or the signal has ended it. */
  async play(line: Line, onClause: (text: string) => void = () => {}): Promise<void> {
    while (!this.#signal.aborted) {
      const until = AbortSignal.any([this.#signal, this.#paused.signal])
      if (until.aborted) await this.#change()
      else {
        const from = this.#position
        this.#lead = Math.round(line.lead * SLICES_PER_SECOND)
        await line
          .play((signal) => this.#rest(signal, onClause), until)
          .catch((error: unknown) => until.aborted || Promise.reject(error))
        if (until.aborted) this.#position = Math.max(from, this.#position - this.#lead)
        this.#lead = 0
        if (!until.aborted) return this.#isMade ? this.#made : undefined
      }
    }
  }

  async *#rest(signal: AbortSignal, onClause: (text: string) => void): AsyncGenerator<Float32Array> {
    while (!signal.aborted && (this.#position < this.#count || !this.#isMade)) {
      const slice = this.#slices.get(this.#position)
      if (!slice) await this.#change(signal)
      else {
        while (this.#clauses[this.#announced] && this.#clauses[this.#announced]!.from <= this.#position)
          onClause(this.#clauses[this.#announced++]!.text)
        this.#slices.delete(this.#position++ - KEPT_BEHIND)
        this.#wake()
        yield slice
      }
    }
  }

  async #make({ speech }: Core, voice: Voice, pieces: AsyncIterable<string> | string[]): Promise<void> {
    const add = (block: Float32Array): void => {
      for (const slice of slices(block, VOICE_RATE / SLICES_PER_SECOND)) this.#slices.set(this.#count++, slice)
      this.#wake()
    }
    let gap = 0
    for await (const { text, isLast } of clausesAsWritten(pieces)) {
      while (this.#count - this.#position > MOST_AHEAD && !this.#signal.aborted) await this.#change()
      this.#signal.throwIfAborted()
      add(new Float32Array(gap * VOICE_RATE))
      // A comma keeps the voice from falling in the middle of a sentence.
      const plan = speech.plan({ text: isLast ? text : text.replace(/(?<=[\p{L}\p{N}])$/u, ',') }, voice, {
        mayBeSilent: true,
      })
      const clause = { text, from: this.#count, to: this.#count + 1 }
      this.#clauses.push(clause)
      for await (const block of withEffects(
        speech.render(plan, { signal: this.#signal, isLive: gap === 0 }),
        plan.effects,
      )) {
        add(block)
        clause.to = this.#count
      }
      gap = /[.!?。！？]\W?$/.test(text) ? GAPS.sentence : GAPS.clause
    }
  }

  #change(signal = this.#signal): Promise<void> {
    return waiting(signal, (go) => this.#waiting.push(go))
  }

  #wake(): void {
    for (const wake of this.#waiting.splice(0)) wake()
  }
}
