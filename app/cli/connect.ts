import path from 'node:path'
import { fileURLToPath } from 'node:url'
import { forkLauncher } from '../../native/process/fork.ts'
import type { Client } from '../contract/contract.ts'
import { httpClient } from '../contract/http-client.ts'
import { t } from '../contract/messages.ts'
import type { Host, HostOptions } from '../host.ts'
import { findRunningHost } from '../server/address.ts'
import { findFolders, type Folders } from '../storage/folders.ts'
import { ownerToken } from '../storage/token.ts'
import { showingDownloads } from './terminal.ts'

export const DIST = path.dirname(path.dirname(fileURLToPath(import.meta.url)))

export async function runningClient({ data }: Folders = findFolders()): Promise<Client | undefined> {
  const origin = await findRunningHost(data)
  return origin ? httpClient(origin, ownerToken(data)) : undefined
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
  const core = new Core({ folders: findFolders(), launch: forkLauncher(DIST) })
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
  const { startHost } = await import('../host.ts')
  const host = await startHost({
    ...options,
    folders: findFolders(options.dataDir),
    launch: forkLauncher(DIST),
    dist: DIST,
  })
  try {
    await work(host)
  } finally {
    await host.close()
  }
}
