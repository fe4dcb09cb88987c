import { randomBytes } from 'node:crypto'
import { existsSync, mkdirSync, rmSync } from 'node:fs'
import { copyFile, writeFile } from 'node:fs/promises'
import path from 'node:path'
import { badRequest, notFound } from '../contract/errors.ts'
import { t } from '../contract/messages.ts'
import type { Capture, Transcript } from '../contract/schemas.ts'
import type { Events } from '../events.ts'
import { searchQuery, type Database } from '../storage/database.ts'
import { writeWhole } from '../storage/files.ts'
import type { MediaLinks } from '../storage/media-links.ts'

const UNDO_MS = 24 * 60 * 60 * 1000
const COLUMNS = 'id, createdAt, status, text, rawText, segments, duration, model, language, app, notice'

type Row = Omit<Capture, 'segments' | 'audioUrl'> & { segments: string }
type Changes = Partial<Omit<Row, 'id' | 'createdAt'> & { deletedAt: string | null }>

/** The library of recordings: a row and a WAV file for each. */
export class Captures {
  readonly #database: Database
  readonly #links: MediaLinks
  readonly #events: Events

  constructor(database: Database, links: MediaLinks, events: Events) {
    this.#database = database
    this.#links = links
    this.#events = events
  }

  audioFile(id: string): string {
    return this.#links.file('captures', `${id}.wav`)
  }

  /** The row comes before the audio, so that a recording cut short by a crash can be found. */
  begin(): string {
    const id = randomBytes(6).toString('hex')
    mkdirSync(path.dirname(this.audioFile(id)), { recursive: true })
    this.#database
      .prepare("INSERT INTO captures (id, createdAt, status) VALUES (?, ?, 'recording')")
      .run(id, new Date().toISOString())
    return id
  }

  update(id: string, changes: Changes): void {
    const assignments = Object.keys(changes).map((column) => `${column} = @${column}`)
    this.#database.prepare(`UPDATE captures SET ${assignments.join(', ')} WHERE id = @id`).run({ ...changes, id })
    this.#events.publish({ type: 'changed', what: 'captures' })
  }

  saveTranscript(id: string, { text, segments, model, language, duration }: Transcript, notice: string | null): void {
    this.update(id, {
      status: 'done',
      text,
      rawText: text,
      segments: JSON.stringify(segments),
      model,
      language,
      duration,
      notice,
    })
  }

  list({ search, limit = -1, offset = 0 }: { search?: string; limit?: number; offset?: number }): Capture[] {
    const query = search?.trim() ? [searchQuery(search)] : []
    const matching =
      query.length > 0 ? 'AND seq IN (SELECT rowid FROM captures_search WHERE captures_search MATCH ?)' : ''
    const sql = `SELECT ${COLUMNS} FROM captures WHERE deletedAt IS NULL AND status != 'recording' ${matching} ORDER BY seq DESC LIMIT ? OFFSET ?`
    return (this.#database.prepare(sql).all(...query, limit, offset) as Row[]).map((row) => this.#present(row))
  }

  get(id: string): Capture {
    const row = this.#database.prepare(`SELECT ${COLUMNS} FROM captures WHERE id = ? AND deletedAt IS NULL`).get(id) as
      Row | undefined
    if (!row) throw notFound(t('captures.unknown', { id }))
    return this.#present(row)
  }

  /** The audio of a capture that has not been deleted, or the reason why there is none. */
  recording(id: string): string {
    const file = this.audioFile(this.get(id).id)
    if (!existsSync(file)) throw notFound(t('captures.audioMissing'))
    return file
  }

  delete(id: string): void {
    this.update(this.get(id).id, { deletedAt: new Date().toISOString() })
  }

  restore(id: string): Capture {
    this.update(id, { deletedAt: null })
    return this.get(id)
  }

  /** For good, with no undo. */
  erase(id: string): void {
    rmSync(this.audioFile(id), { force: true })
    this.#database.prepare('DELETE FROM captures WHERE id = ?').run(id)
  }

  eraseDeleted(now = Date.now()): void {
    for (const id of this.#ids('deletedAt < ?', new Date(now - UNDO_MS).toISOString())) this.erase(id)
  }

  unfinished(): string[] {
    return this.#ids("status IN ('recording', 'transcribing')")
  }

  async export(id: string, file: string): Promise<void> {
    const { audioUrl: _link, ...capture } = this.get(id)
    const writers: Record<string, (temporary: string) => Promise<void>> = {
      '.wav': (temporary) => copyFile(this.recording(id), temporary),
      '.txt': (temporary) => writeFile(temporary, `${capture.text}\n`),
      '.json': (temporary) => writeFile(temporary, `${JSON.stringify(capture, null, 2)}\n`),
    }
    const write = writers[path.extname(file).toLowerCase()]
    if (!write) throw badRequest(t('export.unknownFormat', { known: Object.keys(writers).join(', ') }))
    await writeWhole(file, write)
  }

  #ids(condition: string, ...values: string[]): string[] {
    return (
      this.#database.prepare(`SELECT id FROM captures WHERE ${condition} ORDER BY seq`).all(...values) as Row[]
    ).map(({ id }) => id)
  }

  #present(row: Row): Capture {
    return { ...row, segments: JSON.parse(row.segments), audioUrl: this.#links.url('captures', `${row.id}.wav`) }
  }
}
