import { randomBytes } from 'node:crypto'
import { notFound } from '../contract/errors.ts'
import type { StoredList } from '../contract/events.ts'
import { t } from '../contract/messages.ts'
import type { Events } from '../events.ts'
import { searchQuery, withSpaces, type Database } from './database.ts'

/** How long a deleted thing can be restored. */
export const KEPT_MS = 24 * 60 * 60 * 1000

export const newId = (): string => randomBytes(6).toString('hex')

type Table = Exclude<
  StoredList,
  'pronunciations' | 'vocabulary' | 'statistics' | 'speakers' | 'providers' | 'team' | 'update'
>

export interface Page {
  search?: string
  limit?: number
  offset?: number
}

/** What is searched of a row, and the columns whose change calls for indexing it again. */
interface Index<Row> {
  columns: (keyof Row & string)[]
  of: (row: Row) => { words: string; facets?: string }
}

/** A table whose rows can be searched, deleted and restored, and whose changes are announced. */
export class Shelf<Row extends { id: string }> {
  readonly #database: Database
  readonly #events: Events
  readonly #table: Table
  readonly #json: string[]
  readonly #index: Index<Row> | undefined

  /** The `json` columns hold objects. */
  constructor(database: Database, events: Events, table: Table, json: (keyof Row & string)[], index?: Index<Row>) {
    this.#database = database
    this.#events = events
    this.#table = table
    this.#json = json
    this.#index = index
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
    return this.#select(`* FROM ${this.#table} WHERE ${condition}`, values)
  }

  /** Newest first. `match` is a query of the index. The index is walked from its newest row, and only as far as the page. */
  list(
    {
      search,
      limit = -1,
      offset = 0,
      columns = `${this.#table}.*`,
      match = search?.trim() && searchQuery(search),
    }: Page & { match?: string; columns?: string } = {},
    condition = 'TRUE',
  ): Row[] {
    const index = `${this.#table}_search`
    const [source, order] = match
      ? [`${index}(?) CROSS JOIN ${this.#table} ON seq = ${index}.rowid`, `${index}.rowid`]
      : [this.#table, 'seq']
    return this.#select(
      `${columns} FROM ${source} WHERE deletedAt IS NULL AND ${condition} ORDER BY ${order} DESC LIMIT ? OFFSET ?`,
      [...(match ? [match] : []), limit, offset],
    )
  }

  count(condition = 'TRUE', ...values: (string | number)[]): number {
    const sql = `SELECT count(*) AS count FROM ${this.#table} WHERE deletedAt IS NULL AND ${condition}`
    return (this.#database.prepare(sql).get(...values) as { count: number }).count
  }

  /** Deleted or not. */
  peek(id: string): Row | undefined {
    return this.where('id = ?', id)[0]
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

  #select(sql: string, values: (string | number)[]): Row[] {
    const rows = this.#database.prepare(`SELECT ${sql}`).all(...values) as Record<string, string>[]
    return rows.map(({ seq: _seq, deletedAt: _deletedAt, ...row }) => {
      const parsed = this.#json.filter((column) => column in row).map((column) => [column, JSON.parse(row[column]!)])
      return { ...row, ...Object.fromEntries(parsed) } as Row
    })
  }

  #change(sql: string, values: object): void {
    const write = (): void => {
      this.#database.prepare(sql).run(values)
      const { id } = values as { id: string }
      const row = this.#index?.columns.some((column) => column in values) && this.peek(id)
      if (!row) return
      const { words, facets = '' } = this.#index!.of(row)
      this.#database
        .prepare(
          `INSERT OR REPLACE INTO ${this.#table}_search (rowid, words, facets) SELECT seq, ?, ? FROM ${this.#table} WHERE id = ?`,
        )
        .run(withSpaces(words), facets, id)
    }
    if (this.#database.inTransaction) write()
    else this.#database.transaction(write)()
    this.#events.publish({ type: 'changed', what: this.#table })
  }
}
