import { readdirSync } from 'node:fs'
import path from 'node:path'
import { BACKUPS, DATABASE, MOVED_TO } from '../storage/folders.ts'

/** A backup that has been unpacked and checked, and one that is taking the library's place. */
export const [WAITING, ARRIVING] = ['restore-waiting', 'restore-arriving']

/** Secrets, and what belongs to this machine or this run. */
const OF_THIS_PLACE = new Set([
  'token',
  'keys',
  'host.json',
  'owner.lock',
  'last-recogniser',
  'output-muted',
  MOVED_TO,
  'scratch',
  'shell',
  BACKUPS,
  WAITING,
  ARRIVING,
])

export const isContent = (name: string): boolean => !OF_THIS_PLACE.has(name) && !name.startsWith('.')

/** The library's own files, and its members', by paths with forward slashes. */
export function contentsOf(folder: string, within = ''): string[] {
  const isRoot = /^(members\/[^/]+\/)?$/.test(within)
  return readdirSync(path.join(folder, within), { withFileTypes: true })
    .filter(({ name }) => (isRoot ? isContent(name) && !name.startsWith(`${DATABASE}-`) : !name.startsWith('.')))
    .flatMap((entry) => (entry.isDirectory() ? contentsOf(folder, `${within}${entry.name}/`) : within + entry.name))
}
