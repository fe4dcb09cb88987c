import { createWriteStream } from 'node:fs'
import { open } from 'node:fs/promises'
import path from 'node:path'
import { pipeline } from 'node:stream/promises'
import { createGzip } from 'node:zlib'
import Sqlite from 'better-sqlite3'
import tar from 'tar-stream'
import { writeWhole } from '../storage/files.ts'
import { contentsOf, isDatabase, withDraft } from './contents.ts'

/** Audio hardly shrinks, so the archive is compressed for its checksum more than for its size. */
const QUICKEST = 1

async function add(archive: tar.Pack, name: string, file: string, signal: AbortSignal): Promise<void> {
  // The app runs on meanwhile: a file may have been erased, or may still be growing.
  const handle = await open(file).catch((error: NodeJS.ErrnoException) => {
    if (error.code !== 'ENOENT') throw error
  })
  if (!handle) return
  try {
    const { size, mtime } = await handle.stat()
    const bytes = size > 0 ? handle.createReadStream({ end: size - 1, autoClose: false }) : []
    await pipeline(bytes, archive.entry({ name, size, mtime, mode: 0o600 }), { signal })
  } finally {
    await handle.close()
  }
}

/** Writes a library that may be in use to one gzipped tar file, and tells the share that is done. */
export async function backUp(
  folder: string,
  file: string,
  signal: AbortSignal,
  onProgress: (step: { fraction: number }) => void,
): Promise<void> {
  await withDraft(folder, async (snapshots) => {
    // Databases first, so that every file which they name is there when the files are listed.
    const sources = new Map<string, string>()
    for (const name of contentsOf(folder).filter(isDatabase)) {
      const [database, snapshot] = [new Sqlite(path.join(folder, name)), path.join(snapshots, `${sources.size}`)]
      try {
        database.prepare('VACUUM INTO ?').run(snapshot)
      } finally {
        database.close()
      }
      sources.set(name, snapshot)
    }
    for (const name of contentsOf(folder)) if (!isDatabase(name)) sources.set(name, path.join(folder, name))

    await writeWhole(file, async (temporary) => {
      const [archive, failed] = [tar.pack(), new AbortController()]
      const until = AbortSignal.any([signal, failed.signal])
      const fill = async (): Promise<void> => {
        for (const [index, [name, source]] of [...sources].entries()) {
          await add(archive, name, source, until)
          onProgress({ fraction: index / sources.size })
        }
        archive.finalize()
      }
      const output = createWriteStream(temporary, { mode: 0o600, flush: true })
      const halves = [pipeline(archive, createGzip({ level: QUICKEST }), output, { signal: until }), fill()]
      await Promise.all(halves.map((half) => half.catch((error: unknown) => failed.abort(error))))
      until.throwIfAborted()
    })
  })
}
