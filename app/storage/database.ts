import { accessSync, constants, mkdirSync, renameSync } from 'node:fs'
import path from 'node:path'
import Sqlite from 'better-sqlite3'
import { BACKUPS, DATABASE } from './folders.ts'
import { MIGRATIONS } from './migrations.ts'

export type Database = Sqlite.Database

const BUSY_MS = 10_000

function formatOf(database: Database): number {
  return (database.prepare('PRAGMA user_version').get() as { user_version: number }).user_version
}

/** Changing the journal does not wait for a busy database as other statements do. */
function enableWriteAheadLog(database: Database): void {
  for (const deadline = Date.now() + BUSY_MS; ; Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 10)) {
    try {
      return void database.exec('PRAGMA journal_mode = WAL; PRAGMA synchronous = NORMAL; PRAGMA foreign_keys = ON')
    } catch (error) {
      if ((error as { code?: string }).code !== 'SQLITE_BUSY' || Date.now() > deadline) throw error
    }
  }
}

/** Migrations touch no other file, so this is all that an older Antiphon needs to go back. */
function keepCopy(database: Database, folder: string): void {
  const [format, draft] = [formatOf(database), path.join(folder, `.${process.pid}-${Date.now()}.partial`)]
  mkdirSync(folder, { recursive: true })
  database.prepare('VACUUM INTO ?').run(draft)
  renameSync(draft, path.join(folder, `format-${format}.db`))
}

export function openDatabase(folder: string, migrations = MIGRATIONS): Database {
  const file = path.join(folder, DATABASE)
  // SQLite would not say why it cannot write here.
  accessSync(folder, constants.W_OK)
  const database = new Sqlite(file, { timeout: BUSY_MS })
  try {
    if (formatOf(database) > migrations.length) throw new Error('it was written by a newer Antiphon; update this one')
    enableWriteAheadLog(database)
    if (formatOf(database) < migrations.length) {
      if (formatOf(database) > 0) keepCopy(database, path.join(folder, BACKUPS))
      // The format is read again inside the lock, since another process may have got there first.
      const migrate = database.transaction(() => {
        for (const migration of migrations.slice(formatOf(database))) database.exec(migration)
        database.exec(`PRAGMA user_version = ${migrations.length}`)
      })
      migrate.immediate()
    }
    return database
  } catch (error) {
    database.close()
    throw new Error(`The library ${file} would not open: ${(error as Error).message}.`, { cause: error })
  }
}

/** In scripts without spaces each character is indexed as a word, and a search for several is a phrase. */
export function withSpaces(text: string): string {
  return text
    .normalize('NFKC')
    .replace(/[\p{Script=Han}\p{Script=Hiragana}\p{Script=Katakana}\p{Script=Thai}ー]/gu, ' $& ')
}

/** Every word of the user's search as a prefix, quoted so that none of it is query syntax. */
export function searchQuery(search: string): string {
  return search
    .split(/[\s\0]+/)
    .map((word) => `"${withSpaces(word).replaceAll('"', '""')}"*`)
    .join(' ')
}
