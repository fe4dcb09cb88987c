import { existsSync, rmSync } from 'node:fs'
import { copyFile, writeFile } from 'node:fs/promises'
import path from 'node:path'
import { badRequest, notFound } from '../contract/errors.ts'
import { t } from '../contract/messages.ts'
import type { Capture, Transcript } from '../contract/schemas.ts'
import type { Settings } from '../contract/settings.ts'
import type { Events } from '../events.ts'
import type { Database } from '../storage/database.ts'
import { writeWhole } from '../storage/files.ts'
import type { MediaLinks } from '../storage/media-links.ts'
import { newId, Shelf, type Page } from '../storage/shelf.ts'

type Row = Omit<Capture, 'audioUrl'>

/** The library of recordings: a row and a WAV file for each. */
export class Captures {
  readonly rows: Shelf<Row>
  readonly #links: MediaLinks

  constructor(database: Database, links: MediaLinks, events: Events) {
    this.rows = new Shelf(database, events, 'captures', ['segments'])
    this.#links = links
  }

  audioFile(id: string): string {
    return this.#links.file('captures', `${id}.wav`)
  }

  /** The row comes before the audio, so that a recording cut short by a crash can be found. */
  begin(): string {
    const id = newId()
    this.rows.add({ id, createdAt: new Date().toISOString(), status: 'recording' })
    return id
  }

  saveTranscript(id: string, transcript: Transcript, notice: string | null, details: Partial<Row> = {}): void {
    const { refinedText = transcript.text } = details
    this.rows.update(id, {
      ...transcript,
      ...details,
      status: 'done',
      rawText: transcript.text,
      refinedText,
      text: refinedText,
      notice,
    })
  }

  list(page: Page): Capture[] {
    return this.rows.list(page, "status != 'recording'").map((row) => this.#present(row))
  }

  get(id: string): Capture {
    return this.#present(this.rows.get(id))
  }

  /** The audio of a capture that has not been deleted, or the reason why there is none. */
  recording(id: string): string {
    const file = this.audioFile(this.get(id).id)
    if (!existsSync(file)) throw notFound(t('captures.audioMissing'))
    return file
  }

  /** For good, with no undo. */
  erase(id: string): void {
    rmSync(this.audioFile(id), { force: true })
    this.rows.erase(id)
  }

  eraseDeleted(now?: number): void {
    for (const { id } of this.rows.expired(now)) this.erase(id)
  }

  /** Deletes the dictations past either limit. Like any deleted capture, they can be restored for a day. */
  retain({ keepCount, keepDays }: Settings, now = Date.now()): void {
    if (keepCount === null && keepDays === null) return
    const oldest = new Date(keepDays === null ? 0 : now - keepDays * 86_400_000).toISOString()
    const finished = "deletedAt IS NULL AND status IN ('done', 'failed')"
    const past = `createdAt < ? OR seq NOT IN (SELECT seq FROM captures WHERE ${finished} ORDER BY seq DESC LIMIT ?)`
    for (const { id } of this.rows.where(`${finished} AND (${past})`, oldest, keepCount ?? -1)) this.rows.delete(id)
  }

  unfinished(): string[] {
    return this.rows.where("status IN ('recording', 'transcribing')").map(({ id }) => id)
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

  #present(row: Row): Capture {
    return { ...row, audioUrl: this.#links.url('captures', `${row.id}.wav`) }
  }
}
