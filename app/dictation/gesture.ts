import { isModifier } from '../contract/chord.ts'

const SHORTEST_HOLD_MS = 300
/** Another key this early means that the chord was part of a shortcut. Later, it is a slip. */
const SHORTCUT_MS = 1000
/** X11 can send auto-repeat as a release and a press, so a release is believed only after this. */
const REPEAT_MS = 40

export interface Recorder {
  readonly isRecording: boolean
  start(): void
  latch(): void
  stop(): void
  cancel(): void
}

/** Turns key events into start, latch, stop and cancel. */
export class Gesture {
  chord: string[] = []
  readonly #recorder: Recorder
  readonly #onChange: () => void
  readonly #down = new Set<string>()
  readonly #doubted = new Map<string, NodeJS.Timeout>()
  #heldSince: number | undefined

  constructor(recorder: Recorder, onChange: () => void = () => {}) {
    this.#recorder = recorder
    this.#onChange = onChange
  }

  get isHolding(): boolean {
    return this.#heldSince !== undefined
  }

  get modifiersDown(): string[] {
    return [...this.#down].filter(isModifier)
  }

  press(code: string): void {
    clearTimeout(this.#doubted.get(code))
    this.#doubted.delete(code)
    const isRepeat = this.#down.has(code)
    this.#down.add(code)
    if (this.chord.includes(code)) {
      if (isRepeat || this.isHolding || !this.chord.every((key) => this.#down.has(key))) return
      if (this.#recorder.isRecording) return this.#recorder.stop()
      this.#heldSince = Date.now()
      this.#recorder.start()
    } else if (code === 'Escape') this.#endHold(() => this.#recorder.cancel())
    else if (this.#heldSince === undefined) return
    else if (code === 'Space') this.#endHold(() => this.#recorder.latch())
    else if (Date.now() - this.#heldSince < SHORTCUT_MS) this.#endHold(() => this.#abandon())
  }

  release(code: string): void {
    const at = Date.now()
    if (isModifier(code) || !this.chord.includes(code)) return this.#released(code, at)
    clearTimeout(this.#doubted.get(code))
    this.#doubted.set(
      code,
      setTimeout(() => this.#released(code, at), REPEAT_MS),
    )
  }

  /** For when releases can no longer be heard. What was said so far is kept. */
  releaseAll(): void {
    for (const code of this.#down) this.#released(code, Date.now())
  }

  #released(code: string, at: number): void {
    this.#down.delete(code)
    if (this.#heldSince === undefined || (!this.chord.includes(code) && this.chord.every((key) => this.#down.has(key))))
      return this.#onChange()
    const isTap = at - this.#heldSince < SHORTEST_HOLD_MS
    this.#endHold(() => (isTap ? this.#abandon() : this.#recorder.stop()))
  }

  /** Unlike Escape, this must not touch an earlier dictation that is still finishing. */
  #abandon(): void {
    if (this.#recorder.isRecording) this.#recorder.cancel()
  }

  #endHold(action: () => void): void {
    this.#heldSince = undefined
    action()
    this.#onChange()
  }
}
