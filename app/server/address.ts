import { rm, writeFile } from 'node:fs/promises'
import path from 'node:path'
import { writeWhole } from '../storage/files.ts'
import { LOCAL } from '../storage/folders.ts'

export const DEFAULT_PORT = 17493
export const INSTANCE_HEADER = 'antiphon-instance'

export interface Address {
  origin: string
  instance: string
  api: string
  /** The method and path of each operation. */
  routes: Record<string, string>
}

export const addressFile = (folder: string): string => path.join(folder, LOCAL.address)

export function publishAddress(folder: string, address: Address): Promise<void> {
  return writeWhole(addressFile(folder), (temporary) => writeFile(temporary, JSON.stringify(address)))
}

export function withdrawAddress(folder: string): Promise<void> {
  return rm(addressFile(folder), { force: true })
}

export function studioLink(origin: string, token: string): string {
  return `${origin}/#token=${token}`
}
