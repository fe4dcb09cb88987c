/** What a method of an engine process gets besides its input. */
export interface Job<Event = never> {
  signal: AbortSignal
  /** Resolves once the caller has dealt with the event, so awaiting it gives back-pressure. */
  emit: (event: Event) => Promise<void>
  /** The next piece of the caller's `input`; nothing at its end, or after a cancel. One at a time. */
  read: <Piece>() => Promise<Piece | undefined>
}

// `any`, because each method narrows its own input and event.
// oxlint-disable-next-line typescript/no-explicit-any
export type Service = Record<string, (input: any, job: Job<any>) => unknown>

export type Request =
  | { type: 'call'; id: number; method: string; input: unknown }
  | { type: 'abort'; id: number }
  | { type: 'handled'; id: number }
  | { type: 'piece'; id: number; piece: unknown }

export type Reply =
  | { type: 'event'; id: number; event: unknown }
  | { type: 'read'; id: number }
  | { type: 'result'; id: number; result: unknown }
  | { type: 'error'; id: number; message: string }

export interface Child {
  readonly pid: number | undefined
  send(request: Request): void
  kill(): void
}

export interface ChildListeners {
  onReply(reply: Reply): void
  onExit(cause: string): void
}

/** Starts the engine of that name. The two hosts differ here: a utility process, or a fork. */
export type Launcher = (name: string, listeners: ChildListeners) => Child
