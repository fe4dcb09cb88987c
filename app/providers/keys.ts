import { randomUUID } from 'node:crypto'
import { readFile, rm, writeFile } from 'node:fs/promises'
import path from 'node:path'
import type { AsyncEntry } from '@napi-rs/keyring'
import { writeWhole } from '../storage/files.ts'
import { LOCAL } from '../storage/folders.ts'

/** Shorter keys would be given away by their last letters. */
const SHOWN_FROM_LENGTH = 16

/** What the library knows of a key. */
export interface KeptKey {
  account: string
  place: 'keychain' | 'file'
  masked: string
}

const fileOf = (folder: string, account: string): string => path.join(folder, LOCAL.keys, account)

/** On Linux the package would otherwise fall back to the kernel's keyring, which a restart empties. */
async function entryOf(account: string): Promise<AsyncEntry> {
  const { AsyncEntry } = await import('@napi-rs/keyring')
  return new AsyncEntry('Antiphon', account, { linux: { store: 'secret-service' } })
}

export async function keepKey(folder: string, key: string): Promise<KeptKey> {
  const account = randomUUID()
  const masked = `••••${key.length >= SHOWN_FROM_LENGTH ? key.slice(-4) : ''}`
  try {
    await (await entryOf(account)).setPassword(key)
    return { account, masked, place: 'keychain' }
  } catch {
    await writeWhole(fileOf(folder, account), (temporary) => writeFile(temporary, key, { mode: 0o600 }))
    return { account, masked, place: 'file' }
  }
}

/** Nothing if it is gone, or its keychain is locked. */
export async function readKey(folder: string, { account, place }: KeptKey): Promise<string | null> {
  try {
    return await (place === 'file' ? readFile(fileOf(folder, account), 'utf8') : (await entryOf(account)).getPassword())
  } catch {
    return null
  }
}

export async function forgetKey(folder: string, { account, place }: KeptKey): Promise<void> {
  if (place === 'file') await rm(fileOf(folder, account), { force: true })
  else
    await entryOf(account)
      .then((entry) => entry.deletePassword())
      .catch(() => {})
}
