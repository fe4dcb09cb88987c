const DEEPEST = 1000

/** A value with undo and redo. */
export class History<T> {
  present: T
  readonly #past: T[] = []
  readonly #future: T[] = []

  constructor(present: T) {
    this.present = present
  }

  get canUndo(): boolean {
    return this.#past.length > 0
  }

  get canRedo(): boolean {
    return this.#future.length > 0
  }

  push(next: T): void {
    if (this.#past.push(this.present) > DEEPEST) this.#past.shift()
    this.#future.length = 0
    this.present = next
  }

  undo(): void {
    this.#move(this.#past, this.#future)
  }

  redo(): void {
    this.#move(this.#future, this.#past)
  }

  #move(from: T[], to: T[]): void {
    if (from.length === 0) return
    to.push(this.present)
    this.present = from.pop()!
  }
}
