import { setTimeout as sleep } from 'node:timers/promises'
import { describe } from '../contract/errors.ts'
import type { Delivery } from '../contract/pipeline-contract.ts'
import type { Step } from '../contract/pipeline-steps.ts'
import type { Core } from '../core.ts'
import { Topic } from '../events.ts'
import { newId, Shelf } from '../storage/shelf.ts'
import { laneOf, send, Unreachable, type Parcel } from './outside.ts'

const [FIRST_WAIT_MS, LONGEST_WAIT_MS] = [1000, 5 * 60_000]
/** For a receiver that answers, and says no. */
const TRIES_WHEN_REFUSED = 3
const MOST_LISTED = 500

interface Origin {
  run: string | null
  pipeline: string | null
  /** Among the pipeline's sinks. */
  place: number | null
}

type Row = Omit<Delivery, 'text'> & Origin & { lane: string; parcel: Parcel }

const shown = ({ parcel, sink: { secret: _secret, token: _token, ...sink }, ...row }: Row): Delivery => ({
  ...row,
  sink,
  text: parcel.text,
})

/**
 * Deliveries to other systems, stored until they arrive. Each receiver has a lane of its own, sent strictly in order,
 * so one that is down holds up no other. It is tried for as long as it cannot be reached.
 */
export class Outbox {
  readonly rows: Shelf<Row>
  readonly #core: Core
  /** Each ends its lane's wait. */
  readonly #lanes = new Map<string, AbortController>()
  readonly #attempts = new Topic<void>()
  #lastTime = 0

  constructor(core: Core) {
    this.rows = new Shelf(core.database, core.events, 'outbox', ['sink', 'parcel'])
    this.#core = core
  }

  unsent(): Delivery[] {
    return this.rows.where("status != 'sent' ORDER BY seq LIMIT ?", MOST_LISTED).map(shown)
  }

  ofRun(run: string): Delivery[] {
    return this.rows.where('run = ? ORDER BY seq', run).map(shown)
  }

  /** Only the owner of the data folder may call it. */
  resume(): void {
    for (const { lane } of this.rows.where("status = 'waiting' GROUP BY lane")) this.#wake(lane)
  }

  add(sink: Step<'sinks'>, given: Omit<Parcel, 'id' | 'timestamp'>, origin?: Origin): string {
    // No two share a time, which is all that a dispatcher has to tell them apart by.
    const parcel = { ...given, id: newId(), timestamp: (this.#lastTime = Math.max(Date.now(), this.#lastTime + 1)) }
    const lane = laneOf(sink, parcel)
    this.rows.add({
      ...origin,
      id: parcel.id,
      createdAt: new Date().toISOString(),
      sink,
      parcel,
      lane,
      status: 'waiting',
    })
    if (!this.#lanes.has(lane)) this.#wake(lane)
    return parcel.id
  }

  /** Resolves once it has been sent, or it or one ahead of it has met a failure. */
  async tried(id: string): Promise<void> {
    const { closing } = this.#core
    const isUntried = (): boolean => {
      const [row] = this.rows.where("id = ? AND status = 'waiting'", id)
      return (
        row !== undefined && this.rows.count("lane = ? AND status = 'waiting' AND error IS NOT NULL", row.lane) === 0
      )
    }
    const over = new AbortController()
    await new Promise<void>((resolve) => {
      const check = (): void => void ((closing.aborted || !isUntried()) && resolve())
      this.#attempts.subscribe(check, over.signal)
      check()
    })
    over.abort()
  }

  /** A wrong address can be mended in the pipeline first. Those that wait behind it go the same way. */
  async resend(id: string): Promise<Delivery> {
    const row = this.rows.get(id)
    const current = this.#core.pipelines.list().find((each) => each.id === row.pipeline)?.sinks[row.place ?? -1]
    const sink = current?.type === row.sink.type ? current : row.sink
    const lane = laneOf(sink, row.parcel)
    const behind = this.rows.where(
      "status = 'waiting' AND lane = ? AND pipeline = ? AND place = ?",
      row.lane,
      row.pipeline ?? '',
      row.place ?? -1,
    )
    for (const each of [row, ...behind])
      this.rows.update(each.id, { sink, lane, status: 'waiting', attempts: 0, error: null })
    this.#wake(lane)
    await this.tried(id)
    return shown(this.rows.peek(id) ?? { ...row, status: 'sent', error: null })
  }

  discard(id: string): void {
    const { lane } = this.rows.get(id)
    this.rows.erase(id)
    this.#wake(lane)
    this.#attempts.publish()
  }

  #wake(lane: string): void {
    if (this.#lanes.has(lane)) return this.#lanes.get(lane)!.abort()
    this.#lanes.set(lane, new AbortController())
    // Not before the transaction that added it has ended. If not even a failure can be written, the next start goes on.
    void sleep(0)
      .then(() => this.#drain(lane))
      .catch(() => this.#lanes.delete(lane))
      .then(() => this.#attempts.publish())
  }

  async #drain(lane: string): Promise<void> {
    const { closing } = this.#core
    for (let [row, refusals]: [Row | undefined, number] = [undefined, 0]; ;) {
      const [next] = this.rows.where("lane = ? AND status = 'waiting' ORDER BY seq LIMIT 1", lane)
      if (!next) return void this.#lanes.delete(lane)
      if (next.id !== row?.id) refusals = 0
      row = next
      const [woken, attempts] = [new AbortController(), row.attempts + 1]
      this.#lanes.set(lane, woken)
      try {
        await send(this.#core, row.sink, row.parcel, closing)
        if (row.run && this.#core.runs.rows.count('id = ?', row.run) > 0)
          this.rows.update(row.id, { status: 'sent', attempts, error: null })
        else this.rows.erase(row.id)
        this.#attempts.publish()
      } catch (error) {
        closing.throwIfAborted()
        const isOver = !(error instanceof Unreachable) && ++refusals >= TRIES_WHEN_REFUSED
        this.rows.update(row.id, { status: isOver ? 'failed' : 'waiting', attempts, error: describe(error) })
        this.#attempts.publish()
        const backoff = FIRST_WAIT_MS * 2 ** (attempts - 1) * (0.75 + Math.random() / 2)
        const wait = Math.min(
          LONGEST_WAIT_MS,
          Math.max(backoff, (error instanceof Unreachable && error.retryAfterMs) || 0),
        )
        if (!isOver)
          await sleep(wait, undefined, { signal: AbortSignal.any([woken.signal, closing]) }).catch(() =>
            closing.throwIfAborted(),
          )
      }
    }
  }
}
