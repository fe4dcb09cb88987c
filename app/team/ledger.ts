import type { LedgerEntry, Standing, Work } from '../contract/team-contract.ts'
import type { Events } from '../events.ts'
import type { Database } from '../storage/database.ts'

type Entry = Pick<LedgerEntry, 'kind' | 'credits'> & Partial<Pick<LedgerEntry, 'job' | 'work' | 'units'>>

/** Rows are only ever added. The database itself refuses an edit, an overdraft, and a second closing of a job. */
export class Ledger {
  readonly #database: Database
  readonly #events: Events

  constructor(database: Database, events: Events) {
    this.#database = database
    this.#events = events
  }

  balance(member: string): number {
    return this.entries(member, 1)[0]?.balance ?? 0
  }

  entries(member: string, limit = 100, offset = 0): LedgerEntry[] {
    return this.#database
      .prepare('SELECT * FROM ledger WHERE member = ? ORDER BY seq DESC LIMIT ? OFFSET ?')
      .all(member, limit, offset) as LedgerEntry[]
  }

  used(member: string): Standing['used'] {
    const sums = this.#database
      .prepare("SELECT work, total(units) AS units FROM ledger WHERE member = ? AND kind = 'settle' GROUP BY work")
      .all(member) as { work: Work; units: number }[]
    const used = { recognition: 0, speech: 0, language: 0 }
    for (const { work, units } of sums) used[work] = Math.round(units)
    return used
  }

  append(member: string, entry: Entry): void {
    this.#database
      .prepare(
        `INSERT INTO ledger (at, member, kind, job, work, units, credits, balance)
         VALUES (@at, @member, @kind, @job, @work, @units, @credits,
           @credits + coalesce((SELECT balance FROM ledger WHERE member = @member ORDER BY seq DESC LIMIT 1), 0))`,
      )
      .run({ at: new Date().toISOString(), member, job: null, work: null, units: 0, ...entry })
    this.#events.publish({ type: 'changed', what: 'team' })
  }

  /** Gives back what was reserved for work that a stop or a crash cut short. */
  releaseAll(): void {
    const open = this.#database
      .prepare(
        `SELECT member, job, work, -sum(credits) AS credits FROM ledger WHERE kind = 'reserve'
         AND job NOT IN (SELECT job FROM ledger WHERE kind IN ('settle', 'release')) GROUP BY job`,
      )
      .all() as (Entry & { member: string })[]
    for (const { member, ...entry } of open) this.append(member, { ...entry, kind: 'release' })
  }
}
