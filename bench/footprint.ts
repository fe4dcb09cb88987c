import { readFileSync } from 'node:fs'
import { setTimeout as sleep } from 'node:timers/promises'
import { family, type Command } from '../e2e/product.ts'

const TICKS_PER_SECOND = 100

function total(root: { pid?: number }, file: string, read: (text: string) => number): number {
  return family(root).reduce((sum, pid) => sum + read(readFileSync(`/proc/${pid}/${file}`, 'utf8')), 0)
}

/** Resident sizes added up, which counts shared pages once for each process. */
export function megabytes(root: { pid?: number }): number {
  return total(root, 'status', (text) => (Number(/VmRSS:\s+(\d+)/.exec(text)?.[1] ?? 0) * 1024) / 1e6)
}

export async function percentOfCore(root: { pid?: number }, seconds: number): Promise<number> {
  const ticks = (): number =>
    total(root, 'stat', (text) =>
      text
        .split(') ')[1]!
        .split(' ')
        .slice(11, 13)
        .reduce((sum, field) => sum + Number(field), 0),
    )
  const before = ticks()
  await sleep(seconds * 1000)
  return (100 * (ticks() - before)) / TICKS_PER_SECOND / seconds
}

/** Until the command ends. */
export async function peakMegabytes(command: Command): Promise<number> {
  let peak = 0
  const watch = setInterval(() => {
    try {
      peak = Math.max(peak, megabytes(command.child))
    } catch {
      // A process ended while it was being read.
    }
  }, 200)
  if ((await command.status.finally(() => clearInterval(watch))) !== 0) throw new Error(command.stderr)
  return peak
}
