import { randomUUID } from 'node:crypto'
import { ORPCError } from '@orpc/client'
import { t } from '../contract/messages.ts'
import type { Limits, Standing, Work } from '../contract/team-contract.ts'
import { Topic } from '../events.ts'
import type { Ledger } from './ledger.ts'

/** A credit is a second heard, about a second spoken, or a hundred characters through a language model. */
const UNITS_PER_CREDIT: Record<Work, number> = { recognition: 1, speech: 15, language: 100 }
/** A live stream reserves this many credits at a time, and is warned when it has this many left. */
const [STEP, LOW] = [10, 30]

export const NO_CREDITS = 'insufficient_credits'

export type Holder = Limits & { id: string; name: string }

/** What one job has reserved. */
export interface Tab {
  /** Raises it to cover this much in all, or throws. */
  cover(units: number): void
  /** For a stream: reserves a step ahead, and gives how much of `units` is covered. */
  stretch(units: number): number
  /** Only the first call counts. Nothing done costs nothing. */
  settle(units: number): void
}

const priceOf = (work: Work, units: number): number => Math.ceil(units / UNITS_PER_CREDIT[work] - 1e-6)

export const noCredits = (needed: number, left: number): Error =>
  new ORPCError(NO_CREDITS, { status: 402, message: t('team.noCredits', { needed, left }) })

/** One member's side of the ledger. No call awaits between reading the balance and changing it. */
export class Account {
  /** The credits that a stream has left, once they are few. */
  readonly low = new Topic<number>()
  holder: Holder
  /** What is open then is released whole, since it will be done again. */
  isClosed = false
  readonly #ledger: Ledger

  constructor(holder: Holder, ledger: Ledger) {
    this.holder = holder
    this.#ledger = ledger
  }

  get standing(): Standing {
    const { id } = this.holder
    return { ...this.holder, credits: this.#ledger.balance(id), used: this.#ledger.used(id) }
  }

  /** For work that will be queued: refuses now what would be refused then. */
  require(work: Work, units: number): void {
    if (!this.holder.isMetered) return
    const [needed, left] = [priceOf(work, units), this.#ledger.balance(this.holder.id)]
    if (needed > left) throw noCredits(needed, left)
  }

  open(work: Work, first = 0): Tab {
    const { id, isMetered } = this.holder
    const job = randomUUID()
    let [held, isOver, isWarned] = [0, false, false]
    const left = (): number => this.#ledger.balance(id)
    const reserve = (credits: number): void => {
      if (credits <= 0 || isOver || this.isClosed) return
      if (credits > left()) throw noCredits(held + credits, held + left())
      this.#ledger.append(id, { kind: 'reserve', job, work, credits: -credits })
      held += credits
    }
    const tab: Tab = {
      cover: (units) => (isMetered ? reserve(priceOf(work, units) - held) : undefined),
      stretch: (units) => {
        if (!isMetered) return units
        const price = priceOf(work, units)
        if (price > held) reserve(Math.min(left(), price - held + STEP - 1))
        const remaining = Math.max(0, left() + held - price)
        if (remaining <= LOW && !isWarned) this.low.publish(remaining)
        isWarned = remaining <= LOW
        return Math.min(units, held * UNITS_PER_CREDIT[work])
      },
      settle: (units) => {
        if (isOver || this.isClosed || (held === 0 && units === 0)) return
        isOver = true
        const credits = held - Math.min(held, priceOf(work, units))
        this.#ledger.append(id, { kind: units > 0 ? 'settle' : 'release', job, work, units, credits })
      },
    }
    tab.cover(first)
    return tab
  }
}
