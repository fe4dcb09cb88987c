import { mkdtemp, rm } from 'node:fs/promises'
import os from 'node:os'
import path from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { Worker } from 'bullmq'
import { CATALOG } from '../../models/catalog.ts'
import type { Launcher } from '../../native/process/protocol.ts'
import { modelEngines } from '../engines.ts'
import { aborted, Topic } from '../events.ts'
import { ModelLibrary } from '../models/model-library.ts'
import { PIECES, type Pieces } from './pieces.ts'
import { connectRedis, pack, QUEUE, unpack } from './redis.ts'

/** A worker renews its locks while it lives. The engines are other processes, so it is never too busy to. */
const [LOCK_MS, STALLED_MS] = [4000, 2000]
/** The next piece is fetched while one is being done. */
const AT_ONCE = 2
const FINISHING_MS = 8000

interface Working {
  redis: string
  models: string
  launch: Launcher
  signal: AbortSignal
  onReady: () => void
}

/** Takes pieces until the signal ends, and then finishes those that it has. It has no library. */
export async function work({ redis: url, models, launch, signal, onReady }: Working): Promise<void> {
  const connection = await connectRedis(url)
  const bench = {
    engines: modelEngines(launch),
    models: new ModelLibrary(models, CATALOG, launch, new Topic()),
    folder: await mkdtemp(path.join(os.tmpdir(), 'antiphon-worker-')),
  }
  const worker = new Worker<string, string, keyof Pieces>(
    QUEUE,
    async ({ name, data }) => pack(await PIECES[name](bench, unpack(data), new AbortController().signal)),
    {
      connection,
      concurrency: AT_ONCE,
      lockDuration: LOCK_MS,
      stalledInterval: STALLED_MS,
      maxStalledCount: 3,
      runRetryDelay: 500,
    },
  ).on('error', () => {})
  await worker.waitUntilReady()
  onReady()
  await aborted(signal)
  await Promise.race([worker.close(), sleep(FINISHING_MS, null, { ref: false })])
  worker.disconnect().catch(() => {})
  connection.disconnect()
  bench.models.close()
  for (const engine of Object.values(bench.engines)) engine.close()
  await rm(bench.folder, { recursive: true, force: true })
}
