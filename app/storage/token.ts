import { randomBytes, randomUUID } from 'node:crypto'
import { existsSync, linkSync, mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs'
import path from 'node:path'
import { LOCAL } from './folders.ts'

/** Reads the owner's token, making it and the data folder on first use. */
export function ownerToken(folder: string): string {
  const file = path.join(folder, LOCAL.token)
  if (!existsSync(file)) {
    mkdirSync(folder, { recursive: true, mode: 0o700 })
    const draft = `${file}.${randomUUID()}`
    writeFileSync(draft, randomBytes(32).toString('base64url'), { mode: 0o600 })
    try {
      // Unlike a rename, a link fails if another process has just made its own.
      linkSync(draft, file)
    } catch {
      if (!existsSync(file)) renameSync(draft, file)
    }
    rmSync(draft, { force: true })
  }
  const token = readFileSync(file, 'utf8').trim()
  if (token.length < 16) throw new Error(`The token in ${file} is too short. Delete the file to get a new one.`)
  return token
}
