import { randomUUID } from 'node:crypto'
import { setTimeout as sleep } from 'node:timers/promises'
import { Queue, QueueEvents } from 'bullmq'
import type { Redis } from 'ioredis'
import { Tally } from '../../native/process/tally.ts'
import { connectRedis, pack, QUEUE, unpack } from './redis.ts'
import type { Workers } from './workers.ts'

const CHECK_MS = 1000
/** With no worker in sight for this long, the server does the pieces itself. */
const DESERTED_MS = 20_000
const LANES_PER_WORKER = 3
/** What a server that has died leaves behind is erased after this long. */
const KEPT = { age: 600 }

type Outcome = { result: string } | { failure: string } | 'deserted'

/**
 * The server's end of the queue. It holds each piece until it has the result, so Redis needs no persistence:
 * a piece that Redis has forgotten is added again.
 */
export class RedisWorkers implements Workers {
  count = 0
  readonly tally = new Tally()
  readonly #redis: Redis
  readonly #queue: Queue<string, string>
  readonly #events: QueueEvents
  readonly #open = new Map<string, { kind: string; data: string; end: (outcome: Outcome) => void }>()
  readonly #closed = new AbortController()
  #seenAt = -Infinity

  static async connect(url: string): Promise<RedisWorkers> {
    const workers = new RedisWorkers(await connectRedis(url))
    await workers.#events.waitUntilReady()
    await workers.#check()
    void workers.#watch()
    return workers
  }

  private constructor(redis: Redis) {
    this.#redis = redis
    // Events carry results, so few are kept.
    this.#queue = new Queue(QUEUE, { connection: redis, streams: { events: { maxLen: 200 } } })
    this.#events = new QueueEvents(QUEUE, { connection: redis })
    this.#events.on('completed', ({ jobId, returnvalue: result }) => this.#open.get(jobId)?.end({ result }))
    this.#events.on('failed', ({ jobId, failedReason: failure }) => this.#open.get(jobId)?.end({ failure }))
    this.#queue.on('error', () => {})
    this.#events.on('error', () => {})
  }

  get lanes(): number {
    return Math.max(1, LANES_PER_WORKER * this.count)
  }

  get isConnected(): boolean {
    return this.#redis.status === 'ready'
  }

  do: Workers['do'] = (kind, piece, signal, here) =>
    (this.#isDeserted()
      ? here()
      : this.tally.time(this.#send(kind, pack(piece), signal), signal).catch(() => {
          signal.throwIfAborted()
          return here() as Promise<unknown>
        })) as never

  close(): void {
    this.#closed.abort()
    this.#events.disconnect().catch(() => {})
    this.#redis.disconnect()
  }

  #isDeserted(): boolean {
    return performance.now() - this.#seenAt > DESERTED_MS
  }

  async #send(kind: string, data: string, signal: AbortSignal): Promise<unknown> {
    const [id, over] = [randomUUID(), new AbortController()]
    try {
      signal.throwIfAborted()
      const outcome = await new Promise<Outcome>((end, leave) => {
        signal.addEventListener('abort', () => leave(signal.reason), { signal: over.signal })
        this.#open.set(id, { kind, data, end })
        if (this.isConnected) this.#add(id).catch(() => {})
      })
      if (outcome === 'deserted') throw new Error('No worker is connected.')
      if ('failure' in outcome) throw new Error(outcome.failure)
      return unpack(outcome.result)
    } finally {
      over.abort()
      this.#open.delete(id)
      this.#queue.remove(id).catch(() => {})
    }
  }

  /** Adding an id that is there already does nothing. */
  async #add(jobId: string): Promise<void> {
    const piece = this.#open.get(jobId)
    if (piece) await this.#queue.add(piece.kind, piece.data, { jobId, removeOnComplete: KEPT, removeOnFail: KEPT })
  }

  async #watch(): Promise<void> {
    const { signal } = this.#closed
    while (await sleep(CHECK_MS, true, { signal }).catch(() => false)) {
      if (this.isConnected) await Promise.race([this.#check().catch(() => {}), sleep(CHECK_MS, null, { ref: false })])
      else this.count = 0
      if (this.#isDeserted()) for (const { end } of this.#open.values()) end('deserted')
    }
  }

  /** Events are lost with a connection, so each open piece is also asked after. */
  async #check(): Promise<void> {
    this.count = await this.#queue.getWorkersCount()
    if (this.count > 0) this.#seenAt = performance.now()
    for (const [id, { end }] of this.#open) {
      const state = await this.#queue.getJobState(id)
      if (state === 'unknown') await this.#add(id)
      const job = (state === 'completed' || state === 'failed') && (await this.#queue.getJob(id))
      if (job) end(state === 'completed' ? { result: job.returnvalue } : { failure: job.failedReason })
    }
  }
}
