import type { Reply, Request, Service } from './protocol.ts'

interface ParentPort {
  on(event: 'message', listener: (message: { data: Request }) => void): void
  postMessage(reply: Reply): void
}

/** Makes this process answer a supervisor's calls, under either host. */
export function serve(service: Service): void {
  const port = (process as { parentPort?: ParentPort }).parentPort
  const send = (reply: Reply): void => void (port ? port.postMessage(reply) : process.send?.(reply))
  const jobs = new Map<
    number,
    { controller: AbortController; awaiting: (() => void)[]; onPiece?: (piece?: unknown) => void }
  >()

  async function call(id: number, method: string, input: unknown): Promise<void> {
    const controller = new AbortController()
    const awaiting: (() => void)[] = []
    jobs.set(id, { controller, awaiting })
    const emit = (event: unknown): Promise<void> =>
      new Promise((resolve) => {
        if (controller.signal.aborted) return resolve()
        awaiting.push(resolve)
        send({ type: 'event', id, event })
      })
    const read = <Piece>(): Promise<Piece | undefined> =>
      new Promise((resolve) => {
        const job = jobs.get(id)
        if (!job || controller.signal.aborted) return resolve(undefined)
        job.onPiece = (piece) => resolve(piece as Piece)
        send({ type: 'read', id })
      })
    try {
      send({ type: 'result', id, result: await service[method]!(input, { signal: controller.signal, emit, read }) })
    } catch (error) {
      send({ type: 'error', id, message: error instanceof Error ? error.message : String(error) })
    } finally {
      jobs.delete(id)
    }
  }

  function receive(request: Request): void {
    if (request.type === 'call') return void call(request.id, request.method, request.input)
    const job = jobs.get(request.id)
    if (request.type === 'handled') return job?.awaiting.shift()?.()
    if (request.type === 'piece') return job?.onPiece?.(request.piece)
    job?.controller.abort()
    job?.onPiece?.()
    for (const resolve of job?.awaiting.splice(0) ?? []) resolve()
  }

  if (port) port.on('message', ({ data }) => receive(data))
  else process.on('message', receive)
  // An ordinary exit would wait for native threads that may never return.
  process.on('disconnect', () => process.kill(process.pid, 'SIGKILL'))
  // Ctrl+C reaches the whole group; the host decides the order in which things stop.
  process.on('SIGINT', () => {})
}
