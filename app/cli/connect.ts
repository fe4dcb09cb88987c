import path from 'node:path'
import { fileURLToPath } from 'node:url'
import { setFlagsFromString } from 'node:v8'
import type { Launcher } from '../../native/process/protocol.ts'
import type { Client } from '../contract/contract.ts'
import { t } from '../contract/messages.ts'
import type { Host, HostOptions } from '../host.ts'
import { findRunningHost } from '../server/running-host.ts'
import { findFolders, type Folders } from '../storage/folders.ts'
import { showingDownloads } from './terminal.ts'

export const DIST = path.dirname(path.dirname(fileURLToPath(import.meta.url)))

const launcher = async (): Promise<Launcher> => (await import('../../native/process/fork.ts')).forkLauncher(DIST)

export async function runningClient({ data }: Folders = findFolders()): Promise<Client | undefined> {
  return (await findRunningHost(data))?.client
}

export async function inRunningApp(): Promise<Client> {
  const client = await runningClient()
  if (!client) throw new Error(t('cli.notRunning'))
  return client
}

/**
 * Asks the running app, and so gets its warm models. With none, starts a core that does not claim
 * the data folder, so that commands never block each other.
 */
export async function withClient<T>(work: (client: Client) => Promise<T>): Promise<T> {
  const running = await runningClient()
  if (running) return work(running)
  const [{ Core }, { localClient }] = await Promise.all([import('../core.ts'), import('../router.ts')])
  const core = new Core({ folders: findFolders(), launch: await launcher() })
  try {
    return await work(localClient(core))
  } finally {
    await core.close()
  }
}

/** For work that may need a model to be fetched first. */
export function withDownloads<T>(work: (client: Client) => Promise<T>): Promise<T> {
  return withClient((client) => showingDownloads(client, () => work(client)))
}

export async function withHost(
  options: Partial<HostOptions> & { dataDir?: string },
  work: (host: Host) => Promise<void>,
): Promise<void> {
  const [folders, launch] = [findFolders(options.dataDir), await launcher()]
  const engines = (await import('../system/head-start.ts')).withHeadStart(launch, folders)
  try {
    const host = await (await import('../host.ts')).startHost({ ...options, folders, launch, engines, dist: DIST })
    // V8 would go on doubling its room for new objects, to 128 MB after some hundred dictations.
    setFlagsFromString('--semi-space-growth-factor=1')
    await work(host).finally(() => host.close())
  } finally {
    for (const engine of Object.values(engines)) engine.close()
  }
}
