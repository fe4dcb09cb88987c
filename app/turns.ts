import { waiting } from './events.ts'

interface Turn {
  urgent: boolean
  interrupt: AbortController
  start(): void
}

/** Lets `width` ordinary jobs run at a time. An urgent job runs alone: it interrupts them, and they start over. */
export class Turns {
  readonly #width: number
  readonly #waiting = new Set<Turn>()
  readonly #running = new Set<Turn>()

  constructor(width = 1) {
    this.#width = width
  }

  async take<T>(urgent: boolean, signal: AbortSignal, work: (signal: AbortSignal) => Promise<T>): Promise<T> {
    for (;;) {
      signal.throwIfAborted()
      const interrupt = new AbortController()
      const turn: Turn = { urgent, interrupt, start() {} }
      await waiting(signal, (start) => {
        this.#waiting.add(Object.assign(turn, { start }))
        for (const other of this.#running) if (urgent && !other.urgent) other.interrupt.abort()
        this.#next()
      })
      try {
        signal.throwIfAborted()
        return await work(AbortSignal.any([signal, interrupt.signal]))
      } catch (error) {
        if (signal.aborted || !interrupt.signal.aborted) throw error
      } finally {
        this.#waiting.delete(turn)
        this.#running.delete(turn)
        this.#next()
      }
    }
  }

  #next(): void {
    while (this.#waiting.size > 0) {
      const line = [...this.#waiting]
      const turn = line.find(({ urgent }) => urgent) ?? line[0]!
      const isAlone = [turn, ...this.#running].some(({ urgent }) => urgent)
      if (this.#running.size >= (isAlone ? 1 : this.#width)) return
      this.#waiting.delete(turn)
      this.#running.add(turn)
      turn.start()
    }
  }
}

const shared = new WeakMap<object, Turns>()

/** The same for all who use an engine. */
export function turnsOn(engine: object, width?: number): Turns {
  if (!shared.has(engine)) shared.set(engine, new Turns(width))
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
      while (this.#holders > 0 && !signal.aborted) await waiting(signal, (go) => this.#waiting.push(go))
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
