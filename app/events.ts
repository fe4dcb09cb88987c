import type { AppEvent } from './contract/events.ts'

/** A listener this far behind loses its oldest values, so that it cannot grow our memory. */
const MAX_BACKLOG = 500

/** Turns a job that reports by callback into a stream. The job is cancelled when its reader leaves. */
export async function* streamOf<T>(
  signal: AbortSignal | undefined,
  run: (emit: (value: T) => void, signal: AbortSignal) => Promise<unknown>,
  mostBehind = MAX_BACKLOG,
): AsyncGenerator<T> {
  const left = new AbortController()
  const either = signal ? AbortSignal.any([signal, left.signal]) : left.signal
  const backlog: T[] = []
  let wake = (): void => {}
  let ended = false
  const job = run((value) => {
    if (backlog.push(value) > mostBehind) backlog.shift()
    wake()
  }, either)
  void job
    .catch(() => {})
    .then(() => {
      ended = true
      wake()
    })
  try {
    for (;;) {
      if (backlog.length > 0) yield backlog.shift()!
      else if (ended) return void (await job)
      else await new Promise<void>((resolve) => (wake = resolve))
    }
  } finally {
    left.abort()
  }
}

/**
 * Hands `join` the way to end the wait, which the signal ends too. It listens no longer than that:
 * Node keeps a signal from `AbortSignal.any`, and all that its listeners can reach, until it aborts or has none.
 */
export function waiting(signal: AbortSignal, join: (go: () => void) => void): Promise<void> {
  return new Promise((resolve) => {
    if (signal.aborted) return resolve()
    const go = (): void => {
      signal.removeEventListener('abort', go)
      resolve()
    }
    signal.addEventListener('abort', go)
    join(go)
  })
}

export function aborted(signal: AbortSignal): Promise<void> {
  return waiting(signal, () => {})
}

export class Topic<T> {
  readonly #listeners = new Set<(value: T) => void>()

  publish(value: T): void {
    for (const listener of this.#listeners) listener(value)
  }

  subscribe(listener: (value: T) => void, signal?: AbortSignal): void {
    if (signal?.aborted) return
    this.#listeners.add(listener)
    signal?.addEventListener('abort', () => this.#listeners.delete(listener), { once: true })
  }
}

export type Events = Topic<AppEvent>

/** Lets through each whole percent of each stage, and every warning. */
export function sparing<Step extends { fraction: number | null; stage?: string; warning?: string }>(
  emit: (step: Step) => unknown,
): (step: Step) => void {
  let last = ''
  return (step) => {
    const shown = `${step.stage} ${step.fraction?.toFixed(2)}`
    if (step.warning || shown !== last) emit(step)
    last = shown
  }
}
