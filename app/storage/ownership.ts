import { mkdirSync } from 'node:fs'
import path from 'node:path'
import Sqlite from 'better-sqlite3'
import { LOCAL } from './folders.ts'

/**
 * Claims the data folder, or gives nothing if another process has it. SQLite's lock is the
 * system's own, so a crash frees it at once.
 */
export function claimFolder(folder: string): { release(): void } | undefined {
  mkdirSync(folder, { recursive: true, mode: 0o700 })
  const lock = new Sqlite(path.join(folder, LOCAL.lock), { timeout: 200 })
  try {
    lock.exec('BEGIN EXCLUSIVE')
    return { release: () => void lock.close() }
  } catch (error) {
    lock.close()
    if ((error as { code?: string }).code === 'SQLITE_BUSY') return undefined
    throw error
  }
}
