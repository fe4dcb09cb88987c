import { existsSync, readFileSync } from 'node:fs'
import path from 'node:path'
import envPaths from 'env-paths'
import { t } from '../contract/messages.ts'

export const DATABASE = 'library.db'
/** Copies from before a migration or a restore. */
export const BACKUPS = 'backups'
/** Left behind by a library that was moved, with its new place. */
export const MOVED_TO = 'moved-to'

/** Secrets, and what belongs to this machine or this run. No backup holds them. */
export const LOCAL = {
  token: 'token',
  keys: 'keys',
  address: 'host.json',
  lock: 'owner.lock',
  lastRecogniser: 'last-recogniser',
  muted: 'output-muted',
  shell: 'shell',
} as const

export interface Folders {
  data: string
  models: string
}

/** A library on a drive that is not plugged in must not be taken for a new one. */
function followed(folder: string, passed: string[] = []): string {
  const note = path.join(folder, MOVED_TO)
  if (!existsSync(note)) return folder
  const next = readFileSync(note, 'utf8').trim()
  if (!existsSync(next) || passed.includes(next)) throw new Error(t('library.missing', { folder: next, note }))
  return followed(next, [...passed, folder])
}

export function findFolders(data?: string): Folders {
  const usual = envPaths('antiphon', { suffix: '' })
  return {
    data: followed(path.resolve(data || process.env.ANTIPHON_DATA_DIR || usual.data)),
    models: path.resolve(process.env.ANTIPHON_MODELS_DIR || path.join(usual.cache, 'models')),
  }
}
