interface Turn {
  urgent: boolean
  interrupt: AbortController
  start(): void
}

/** Lets one job run at a time. An urgent job interrupts an ordinary one, which then starts over. */
export class Turns {
  readonly #waiting: Turn[] = []
  #running: Turn | undefined

  async take<T>(urgent: boolean, signal: AbortSignal, work: (signal: AbortSignal) => Promise<T>): Promise<T> {
    for (;;) {
      const interrupt = new AbortController()
      await new Promise<void>((start) => {
        this.#waiting.push({ urgent, interrupt, start })
        if (urgent && this.#running?.urgent === false) this.#running.interrupt.abort()
        this.#next()
      })
      try {
        signal.throwIfAborted()
        return await work(AbortSignal.any([signal, interrupt.signal]))
      } catch (error) {
        if (signal.aborted || !interrupt.signal.aborted) throw error
      } finally {
        this.#running = undefined
        this.#next()
      }
    }
  }

  #next(): void {
    if (this.#running) return
    const index = Math.max(
      0,
      this.#waiting.findIndex(({ urgent }) => urgent),
    )
    ;[this.#running] = this.#waiting.splice(index, 1)
    this.#running?.start()
  }
}

const shared = new WeakMap<object, Turns>()

/** The same for all who use an engine. */
export function turnsOn(engine: object): Turns {
  if (!shared.has(engine)) shared.set(engine, new Turns())
  return shared.get(engine)!
}

/** While it is shut, work waits; work that is under way when it shuts is stopped, and starts over. */
export class Gate {
  #holders = 0
  #shutting = new AbortController()
  readonly #waiting: (() => void)[] = []

  /** Returns the way to let go. */
  shut(): () => void {
    this.#holders++
    this.#shutting.abort()
    return () => {
      if (--this.#holders > 0) return
      this.#shutting = new AbortController()
      for (const go of this.#waiting.splice(0)) go()
    }
  }

  async pass<T>(signal: AbortSignal, work: (signal: AbortSignal) => Promise<T>): Promise<T> {
    for (;;) {
      while (this.#holders > 0) await new Promise<void>((go) => this.#waiting.push(go))
      signal.throwIfAborted()
      const shutting = this.#shutting.signal
      try {
        return await work(AbortSignal.any([signal, shutting]))
      } catch (error) {
        if (signal.aborted || !shutting.aborted) throw error
      }
    }
  }
}
