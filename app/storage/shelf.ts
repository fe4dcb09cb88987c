import { randomBytes } from 'node:crypto'
import { notFound } from '../contract/errors.ts'
import type { StoredList } from '../contract/events.ts'
import { t } from '../contract/messages.ts'
import type { Events } from '../events.ts'
import { searchQuery, type Database } from './database.ts'

/** How long a deleted thing can be restored. */
export const KEPT_MS = 24 * 60 * 60 * 1000

export const newId = (): string => randomBytes(6).toString('hex')

type Table = Exclude<StoredList, 'pronunciations' | 'vocabulary' | 'statistics'>

export interface Page {
  search?: string
  limit?: number
  offset?: number
}

/** A table whose rows can be searched, deleted and restored, and whose changes are announced. */
export class Shelf<Row extends { id: string }> {
  readonly #database: Database
  readonly #events: Events
  readonly #table: Table
  readonly #json: string[]

  /** The `json` columns hold objects. */
  constructor(database: Database, events: Events, table: Table, json: (keyof Row & string)[]) {
    this.#database = database
    this.#events = events
    this.#table = table
    this.#json = json
  }

  add(row: Partial<Row> & { id: string }): void {
    const values = this.#stored(row)
    const columns = Object.keys(values)
    this.#change(`INSERT INTO ${this.#table} (${columns.join(', ')}) VALUES (@${columns.join(', @')})`, values)
  }

  update(id: string, changes: Partial<Row> | { deletedAt: string | null }): void {
    const values = this.#stored({ ...changes, id })
    const assignments = Object.keys(values).map((column) => `${column} = @${column}`)
    this.#change(`UPDATE ${this.#table} SET ${assignments.join(', ')} WHERE id = @id`, values)
  }

  /** Deleted rows too. The condition may go on to order and limit them. */
  where(condition: string, ...values: (string | number)[]): Row[] {
    const rows = this.#database.prepare(`SELECT * FROM ${this.#table} WHERE ${condition}`).all(...values) as Record<
      string,
      string
    >[]
    return rows.map(
      ({ seq: _seq, deletedAt: _deletedAt, ...row }) =>
        ({ ...row, ...Object.fromEntries(this.#json.map((column) => [column, JSON.parse(row[column]!)])) }) as Row,
    )
  }

  /** Newest first. */
  list({ search, limit = -1, offset = 0 }: Page = {}, condition = 'TRUE'): Row[] {
    const query = search?.trim() ? [searchQuery(search)] : []
    const index = `${this.#table}_search`
    const matching = query.length > 0 ? `AND seq IN (SELECT rowid FROM ${index} WHERE ${index} MATCH ?)` : ''
    return this.where(
      `deletedAt IS NULL AND ${condition} ${matching} ORDER BY seq DESC LIMIT ? OFFSET ?`,
      ...query,
      limit,
      offset,
    )
  }

  get(id: string): Row {
    const [row] = this.where('id = ? AND deletedAt IS NULL', id)
    if (!row) throw notFound(t(`${this.#table}.unknown`, { id }))
    return row
  }

  delete(id: string): void {
    this.update(this.get(id).id, { deletedAt: new Date().toISOString() })
  }

  restore(id: string): Row {
    this.update(id, { deletedAt: null })
    return this.get(id)
  }

  expired(now = Date.now()): Row[] {
    return this.where('deletedAt < ?', new Date(now - KEPT_MS).toISOString())
  }

  erase(id: string): void {
    this.#change(`DELETE FROM ${this.#table} WHERE id = @id`, { id })
  }

  #stored(row: object): object {
    const given = Object.entries(row).filter(([, value]) => value !== undefined)
    return Object.fromEntries(
      given.map(([column, value]) => [column, this.#json.includes(column) ? JSON.stringify(value) : value]),
    )
  }

  #change(sql: string, values: object): void {
    this.#database.prepare(sql).run(values)
    this.#events.publish({ type: 'changed', what: this.#table })
  }
}
