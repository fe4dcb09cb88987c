import { existsSync, readFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import path from 'node:path'

/** Looks for Electron's binary without loading its package, which would try to download it. */
export function findElectron(root: string): string | undefined {
  if (process.versions.electron) return process.execPath
  try {
    const folder = path.dirname(createRequire(path.resolve(root, 'package.json')).resolve('electron/package.json'))
    const binary = path.join(folder, 'dist', readFileSync(path.join(folder, 'path.txt'), 'utf8'))
    return existsSync(binary) ? binary : undefined
  } catch {
    return undefined
  }
}
