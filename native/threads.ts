import { availableParallelism, constants, getPriority, setPriority } from 'node:os'

/** For each model. These models gain little from more than four. */
export const THREADS = Number(process.env.ANTIPHON_THREADS) || Math.min(4, availableParallelism())

export function yieldToDictation(): void {
  try {
    setPriority(Math.max(getPriority(), constants.priority.PRIORITY_BELOW_NORMAL))
  } catch {
    // Already lower than that.
  }
}
