import { existsSync, readdirSync, realpathSync } from 'node:fs'
import { cp, mkdir, open, readdir, rm, writeFile } from 'node:fs/promises'
import path from 'node:path'
import { badRequest } from '../contract/errors.ts'
import { t } from '../contract/messages.ts'
import { writeWhole } from '../storage/files.ts'
import { LOCAL, MOVED_TO } from '../storage/folders.ts'

const STAYING = new Set([LOCAL.lock, LOCAL.address, MOVED_TO])

/** Or a power cut could take the copy once the original is gone. Windows flushes only what is open for writing. */
async function flush(folder: string): Promise<void> {
  for (const entry of await readdir(folder, { recursive: true, withFileTypes: true })) {
    if (!entry.isFile()) continue
    const file = await open(path.join(entry.parentPath, entry.name), process.platform === 'win32' ? 'r+' : 'r')
    await file.sync().finally(() => file.close())
  }
}

/**
 * For whoever has claimed the folder. Nothing is erased until all is copied, and a note left
 * in the old folder leads on to the new one.
 */
export async function moveLibrary(from: string, to: string): Promise<void> {
  if (existsSync(to) && readdirSync(to).some((name) => !STAYING.has(name)))
    throw badRequest(t('library.notEmpty', { folder: to }))
  await mkdir(to, { recursive: true, mode: 0o700 })
  if (`${realpathSync(to)}${path.sep}`.startsWith(`${realpathSync(from)}${path.sep}`))
    throw badRequest(t('library.inside'))
  const names = readdirSync(from).filter((name) => !STAYING.has(name))
  const erase = (folder: string): Promise<unknown> =>
    Promise.all(names.map((name) => rm(path.join(folder, name), { recursive: true, force: true })))
  try {
    for (const name of names)
      await cp(path.join(from, name), path.join(to, name), { recursive: true, preserveTimestamps: true })
    await flush(to)
    // The library may have been there before.
    await rm(path.join(to, MOVED_TO), { force: true })
    await writeWhole(path.join(from, MOVED_TO), (temporary) => writeFile(temporary, to, { flush: true }))
  } catch (error) {
    await erase(to)
    throw error
  }
  await erase(from)
}
