import { createHash } from 'node:crypto'
import { copyFileSync, existsSync, rmSync } from 'node:fs'
import os from 'node:os'
import path from 'node:path'
import Sqlite from 'better-sqlite3'
import { badRequest, notFound } from '../../contract/errors.ts'
import { t } from '../../contract/messages.ts'
import { idOf, now } from './extras.ts'

const DATABASE = 'voicebox.db'
const APP = 'sh.voicebox.app'
const TABLES = [
  'profiles',
  'profile_samples',
  'generations',
  'generation_versions',
  'stories',
  'story_items',
  'effect_presets',
  'captures',
  'mcp_client_bindings',
] as const

/** Older files lack whole columns, and tables. */
// oxlint-disable-next-line typescript/no-explicit-any
export type OldRow = Record<string, any>

export interface OldFolder {
  tables: Record<(typeof TABLES)[number], OldRow[]>
  /** Where a stored path leads, if the file is there. */
  fileAt: (stored: unknown) => string | undefined
}

/** The same each time, which is what makes a second import safe. */
export function ownId(theirs: unknown): string {
  const id = idOf(String(theirs))
  return id === String(theirs) ? createHash('sha1').update(id).digest('hex').slice(0, 12) : id
}

export function timeOf(stored: unknown): string {
  const time = new Date(`${String(stored).replace(' ', 'T').slice(0, 23)}Z`)
  return Number.isNaN(time.getTime()) ? now() : time.toISOString()
}

function findRoot(given: string | undefined): string {
  const home = os.homedir()
  const usual = [
    process.env.XDG_DATA_HOME,
    process.env.APPDATA,
    ...['.local/share', '.config', 'Library/Application Support'].map((folder) => path.join(home, folder)),
  ]
  const places = given
    ? [path.basename(given) === DATABASE ? path.dirname(given) : given]
    : usual.flatMap((folder) => (folder ? [path.join(folder, APP)] : []))
  const root = places
    .flatMap((place) => [place, path.join(place, 'data')])
    .find((place) => existsSync(path.join(place, DATABASE)))
  if (!root) throw notFound(t('voicebox.noFolder', { place: given ?? t('voicebox.usualPlace') }))
  return root
}

/** The database is read from a copy at `scratch`, since even a reader would make files beside it. */
export function readFolder(given: string | undefined, scratch: string): OldFolder {
  const root = findRoot(given)
  const fileAt: OldFolder['fileAt'] = (stored) => {
    if (typeof stored !== 'string' || !stored) return undefined
    const written = stored.replaceAll('\\', '/')
    return [written.replace(/^(.*?\/)??data\//, ''), written.split(`${APP}/`).at(-1)!, written]
      .map((each) => path.resolve(root, each))
      .find((file) => existsSync(file))
  }
  let database: Sqlite.Database | undefined
  try {
    for (const ending of ['', '-wal', '-journal'])
      if (existsSync(path.join(root, DATABASE + ending)))
        copyFileSync(path.join(root, DATABASE + ending), scratch + ending)
    const opened = (database = new Sqlite(scratch))
    const present = (opened.prepare("SELECT name FROM sqlite_master WHERE type = 'table'").all() as OldRow[]).map(
      ({ name }) => name,
    )
    if (!present.includes('profiles')) throw new Error('no profiles')
    const rowsOf = (table: string): OldRow[] =>
      present.includes(table) ? (opened.prepare(`SELECT * FROM ${table} ORDER BY rowid`).all() as OldRow[]) : []
    return { fileAt, tables: Object.fromEntries(TABLES.map((table) => [table, rowsOf(table)])) as OldFolder['tables'] }
  } catch (error) {
    throw 'syscall' in (error as object)
      ? error
      : badRequest(t('voicebox.badDatabase', { file: path.join(root, DATABASE) }))
  } finally {
    database?.close()
    for (const ending of ['', '-wal', '-shm', '-journal']) rmSync(scratch + ending, { force: true })
  }
}
