import type { Client } from './contract/contract.ts'
import { httpClient } from './contract/http-client.ts'
import { t } from './contract/messages.ts'
import { findRunningHost } from './server/running-host.ts'
import { findFolders } from './storage/folders.ts'

export { defineScript, type Channel, type ChannelEvents, type Script, type ScriptArguments } from './script.ts'
export type { Client }
export type { AppEvent } from './contract/events.ts'
export type { Transcript } from './contract/transcript.ts'

/** A typed client of the whole API. Without an address, it finds the Antiphon that this user is running. */
export async function connect(address?: { origin: string; token: string }): Promise<Client> {
  if (address) return httpClient(address.origin, address.token)
  const running = await findRunningHost(findFolders().data)
  if (!running) throw new Error(t('cli.notRunning'))
  return running.client
}
