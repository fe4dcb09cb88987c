import { tooMany } from '../contract/errors.ts'
import { t } from '../contract/messages.ts'

/** How many of each may be under way at once, over all clients. */
export const CAPACITY = { work: 16, stream: 8, events: 64, large: 1 }
export type Load = keyof typeof CAPACITY

/** What the server has open, and has answered. */
export class Traffic {
  readonly capacity = { ...CAPACITY }
  readonly held = { work: 0, stream: 0, events: 0, large: 0 }
  /** By status. */
  readonly responses = new Map<number, number>()

  hold(load: Load, ended: AbortSignal): void {
    ended.throwIfAborted()
    if (this.held[load] >= this.capacity[load]) throw tooMany(t('api.busy', { most: this.capacity[load] }), 2)
    this.held[load]++
    ended.addEventListener('abort', () => this.held[load]--)
  }

  count(status: number): void {
    this.responses.set(status, (this.responses.get(status) ?? 0) + 1)
  }
}
