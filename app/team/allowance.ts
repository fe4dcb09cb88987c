import { tooMany } from '../contract/errors.ts'
import { t } from '../contract/messages.ts'
import type { Account } from './account.ts'

const MINUTE_MS = 60_000

const loads = new WeakMap<Account, { open: number; spent: number; at: number }>()

/** Counts a request against its member's limits until it has `ended`, or refuses it. The minute's allowance comes back evenly. */
export function admit(account: Account, ended: AbortSignal, now = performance.now()): void {
  const { atOnce, perMinute } = account.holder
  const load = loads.get(account) ?? { open: 0, spent: 0, at: now }
  loads.set(account, load)
  load.spent = Math.max(0, load.spent - ((now - load.at) * perMinute) / MINUTE_MS)
  load.at = now
  if (load.open >= atOnce) throw tooMany(t('team.tooManyAtOnce', { most: atOnce }), 1)
  if (load.spent + 1 > perMinute)
    throw tooMany(t('team.tooOften', { most: perMinute }), Math.ceil((60 * (load.spent + 1 - perMinute)) / perMinute))
  load.spent++
  load.open++
  ended.addEventListener('abort', () => load.open--)
}
