import { isModifier } from '../contract/chord.ts'

const SHORTEST_HOLD_MS = 300
/** Another key this early means that the chord was part of a shortcut. Later, it is a slip. */
const SHORTCUT_MS = 1000
/** X11 can send auto-repeat as a release and a press, so a release is believed only after this. */
const REPEAT_MS = 40

export interface Recorder {
  /** A chord ends what is under way, and starts nothing. */
  readonly isBusy: boolean
  start(options: Pick<Binding, 'mode' | 'pipeline'>): void
  latch(): void
  stop(): void
  cancel(): void
}

/** A chord dictates, in its own mode or pipeline if it has one, unless it has an action. */
export interface Binding {
  chord: string[]
  mode?: string
  pipeline?: string
  action?: () => void
}

/** Turns key events into start, latch, stop and cancel. */
export class Gesture {
  bindings: Binding[] = []
  /** Letting go latches, where it would otherwise stop. */
  toggles = false
  readonly #recorder: Recorder
  readonly #onChange: () => void
  readonly #down = new Set<string>()
  readonly #doubted = new Map<string, NodeJS.Timeout>()
  #hold: { chord: string[]; since: number } | undefined

  constructor(recorder: Recorder, onChange: () => void = () => {}) {
    this.#recorder = recorder
    this.#onChange = onChange
  }

  get isHolding(): boolean {
    return this.#hold !== undefined
  }

  get modifiersDown(): string[] {
    return [...this.#down].filter(isModifier)
  }

  /** Says whether the key was for the program in front, and so may have moved its cursor. */
  press(code: string): boolean {
    clearTimeout(this.#doubted.get(code))
    this.#doubted.delete(code)
    const isRepeat = this.#down.has(code)
    this.#down.add(code)
    const hold = this.#hold
    const isEarly = hold !== undefined && Date.now() - hold.since < SHORTCUT_MS
    const [binding] = this.bindings
      .filter(({ chord }) => chord.includes(code) && chord.every((key) => this.#down.has(key)))
      .sort((a, b) => b.chord.length - a.chord.length)

    if (binding) {
      if (isRepeat || (hold && !(isEarly && binding.chord.length > hold.chord.length))) return false
      // The hold was the first part of a longer chord.
      if (hold) this.#endHold(() => this.#abandon())
      if (binding.action) binding.action()
      else if (this.#recorder.isBusy) this.#recorder.stop()
      else {
        this.#hold = { chord: binding.chord, since: Date.now() }
        this.#recorder.start({ mode: binding.mode, pipeline: binding.pipeline })
      }
    } else if (code === 'Escape') this.#endHold(() => this.#recorder.cancel())
    else if (hold && code === 'Space') this.#endHold(() => this.#recorder.latch())
    else {
      const mayComplete = this.bindings.some(({ chord }) =>
        [code, ...(hold?.chord ?? [])].every((key) => chord.includes(key)),
      )
      if (isEarly && !mayComplete) this.#endHold(() => this.#abandon())
      return !isModifier(code)
    }
    return false
  }

  release(code: string): void {
    const at = Date.now()
    if (isModifier(code) || !this.bindings.some(({ chord }) => chord.includes(code))) return this.#released(code, at)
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
    if (!this.#hold?.chord.includes(code)) return this.#onChange()
    const isTap = at - this.#hold.since < SHORTEST_HOLD_MS
    this.#endHold(() => (this.toggles ? this.#recorder.latch() : isTap ? this.#abandon() : this.#recorder.stop()))
  }

  /** Unlike Escape, this must not touch an earlier dictation that is still finishing. */
  #abandon(): void {
    if (this.#recorder.isBusy) this.#recorder.cancel()
  }

  #endHold(action: () => void): void {
    this.#hold = undefined
    action()
    this.#onChange()
  }
}
