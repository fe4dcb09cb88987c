import { createHash } from 'node:crypto'
import { createReadStream } from 'node:fs'
import { open, rm, stat } from 'node:fs/promises'
import { setTimeout as sleep } from 'node:timers/promises'

export interface Download {
  url: string
  bytes: number
  sha256: string[]
  /** Bytes already here are kept, and the download goes on from them. */
  file: string
  signal: AbortSignal
  onBytes: (total: number) => void
  stallMs?: number
  retryMs?: number
}

const ATTEMPTS = 4
/** Upstream replaces archives under the same name, so a known size is only a guide. */
const SIZE_TOLERANCE = 1.05

class Refusal extends Error {}

export async function sha256Of(file: string): Promise<string> {
  const hash = createHash('sha256')
  for await (const chunk of createReadStream(file)) hash.update(chunk)
  return hash.digest('hex')
}

async function sizeOf(file: string): Promise<number> {
  return (await stat(file).catch(() => undefined))?.size ?? 0
}

async function fetchRest({ url, bytes, file, signal, onBytes, stallMs = 30_000 }: Download): Promise<void> {
  const have = await sizeOf(file)
  const stalled = new AbortController()
  const timer = setTimeout(() => stalled.abort(new Error('the transfer stalled')), stallMs)
  try {
    const response = await fetch(url, {
      headers: { 'accept-encoding': 'identity', ...(have > 0 && { range: `bytes=${have}-` }) },
      signal: AbortSignal.any([signal, stalled.signal]),
    })
    const start =
      response.status === 206 ? Number(/^bytes (\d+)-/.exec(response.headers.get('content-range') ?? '')?.[1]) : 0
    if (response.status === 416 || (start !== 0 && start !== have)) {
      await rm(file, { force: true })
      throw new Error('the server would not resume')
    }
    if (!response.ok || !response.body) {
      const passing = response.status >= 500 || response.status === 429
      throw new (passing ? Error : Refusal)(`the server answered ${response.status}`)
    }
    const output = await open(file, start === 0 ? 'w' : 'a')
    try {
      let total = start
      for await (const chunk of response.body) {
        total += chunk.length
        if (total > bytes * SIZE_TOLERANCE) break
        timer.refresh()
        await output.appendFile(chunk)
        onBytes(total)
      }
    } finally {
      await output.close()
    }
  } finally {
    clearTimeout(timer)
    stalled.abort()
  }
}

/** Resolves only when the file has one of the expected hashes. */
export async function download(job: Download): Promise<void> {
  const { url, file, signal, sha256, retryMs = 500 } = job
  const { host } = new URL(url)
  const isWhole = async (): Promise<boolean> => (await sizeOf(file)) > 0 && sha256.includes(await sha256Of(file))
  if (await isWhole()) return
  for (let attempt = 1; ; attempt++) {
    const before = await sizeOf(file)
    try {
      await fetchRest(job)
    } catch (error) {
      signal.throwIfAborted()
      const { message, cause, code } = error as Error & { code?: string; cause?: { code?: string } }
      if (code === 'ENOSPC') throw error
      // A slow link that keeps dropping still gets there.
      if ((await sizeOf(file)) > before) attempt -= 0.9
      if (error instanceof Refusal || attempt >= ATTEMPTS)
        throw new Error(`${host} could not be read: ${cause?.code ?? message}`, { cause: error })
      await sleep(retryMs * 2 ** (attempt - 1), undefined, { signal })
      continue
    }
    if (await isWhole()) return
    await rm(file, { force: true })
    // Bytes from before may have been the bad ones; a whole fresh copy that differs will not get better.
    if (before === 0 || attempt >= ATTEMPTS)
      throw new Error(`the file from ${host} does not match its checksum; it may have been replaced upstream`)
  }
}
