import { readFile, rm, writeFile } from 'node:fs/promises'
import path from 'node:path'
import { writeWhole } from '../storage/files.ts'

export const DEFAULT_PORT = 17493
export const INSTANCE_HEADER = 'antiphon-instance'
const HEALTH_TIMEOUT_MS = 3000

interface Address {
  origin: string
  instance: string
}

const addressFile = (folder: string): string => path.join(folder, 'host.json')

export function publishAddress(folder: string, address: Address): Promise<void> {
  return writeWhole(addressFile(folder), (temporary) => writeFile(temporary, JSON.stringify(address)))
}

export function withdrawAddress(folder: string): Promise<void> {
  return rm(addressFile(folder), { force: true })
}

/** After a crash, another program may have the port; it must not be sent our token. */
export async function findRunningHost(folder: string): Promise<string | undefined> {
  try {
    const { origin, instance }: Address = JSON.parse(await readFile(addressFile(folder), 'utf8'))
    const response = await fetch(`${origin}/health`, { signal: AbortSignal.timeout(HEALTH_TIMEOUT_MS) })
    await response.arrayBuffer()
    return response.headers.get(INSTANCE_HEADER) === instance ? origin : undefined
  } catch {
    return undefined
  }
}

export function studioLink(origin: string, token: string): string {
  return `${origin}/#token=${token}`
}
