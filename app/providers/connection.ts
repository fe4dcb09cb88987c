import { setTimeout as sleep } from 'node:timers/promises'
import { ORPCError } from '@orpc/client'
import {
  BrokenCircuitError,
  bulkhead,
  circuitBreaker,
  CircuitState,
  ConsecutiveBreaker,
  ExponentialBackoff,
  handleWhen,
  retry,
  type BulkheadPolicy,
} from 'cockatiel'
import { Tally } from '../../native/process/tally.ts'
import { conflict } from '../contract/errors.ts'
import { t } from '../contract/messages.ts'
import {
  PROVIDER_KINDS,
  type Ability,
  type KindId,
  type ProviderChoices,
  type Usage,
} from '../contract/provider-contract.ts'
import { aborted } from '../events.ts'
import type { Adapter, Attempt, RemoteVoice } from './adapter.ts'
import { ADAPTERS } from './adapters/index.ts'
import { asFault, Fault } from './faults.ts'
import type { KeptKey } from './keys.ts'

/** Someone who is waiting is better served by the next engine than by another try. */
const AWAITED = { retries: 1, longestWaitMs: 1000, patience: 1 }
const UNHURRIED = { retries: 4, longestWaitMs: 60_000, patience: 6 }
const [FAULTS_TO_BREAK, REST_MS] = [5, 30_000]
/** For each second of audio, a provider gets this much longer. */
const SECONDS_PER_SECOND = 0.25

export interface StoredProvider extends ProviderChoices {
  id: string
  kind: KindId
  key: KeptKey | null
  voices: RemoteVoice[]
}

interface Surroundings {
  readKey: (key: KeptKey) => Promise<string | null>
  /** Why it may not be used now. */
  objection: () => string | undefined
  count: (usage: Partial<Usage>) => void
}

interface Sending {
  /** Without one it is the user's own test, which is tried once, whatever the policy. */
  ability?: Ability
  signal: AbortSignal
  isAwaited?: boolean
  audioSeconds?: number
  /** False once another try would do something twice. */
  mayRepeat?: () => boolean
}

/** One provider, behind what they all share: a cap, retries, a circuit breaker and a limit on stalls. */
export class Connection {
  readonly stored: StoredProvider
  readonly adapter: Adapter
  readonly name: string
  readonly tally = new Tally()
  readonly count: Surroundings['count']
  readonly objection: Surroundings['objection']
  readonly #readKey: Surroundings['readKey']
  readonly #places: BulkheadPolicy
  readonly #breaker = circuitBreaker(
    handleWhen((error) => error instanceof Fault && error.kind !== 'refused' && error.kind !== 'busy'),
    { halfOpenAfter: REST_MS, breaker: new ConsecutiveBreaker(FAULTS_TO_BREAK) },
  )
  #key: string | null = null
  /** A Retry-After holds for every request, and not only for the one that met it. */
  #notBefore = 0

  constructor(stored: StoredProvider, surroundings: Surroundings) {
    const { name, protocol } = PROVIDER_KINDS[stored.kind]
    this.stored = stored
    this.adapter = ADAPTERS[protocol]
    this.name = stored.id === stored.kind ? name : stored.id
    this.count = surroundings.count
    this.objection = surroundings.objection
    this.#readKey = surroundings.readKey
    this.#places = bulkhead(stored.atOnce, Infinity)
  }

  get isResting(): boolean {
    return this.#breaker.state === CircuitState.Open
  }

  /** As a capture names it. */
  label(ability: Ability): string {
    return `${this.stored.id}/${this.stored.models[ability]}`
  }

  async send<T>(sending: Sending, work: (attempt: Attempt) => Promise<T>): Promise<T> {
    const { ability, signal, isAwaited, mayRepeat = () => true } = sending
    const { retries, longestWaitMs } = isAwaited ? AWAITED : UNHURRIED
    const isWorthRepeating = (error: Error): boolean =>
      error instanceof Fault &&
      error.isPassing &&
      !(isAwaited && error.kind === 'stalled') &&
      this.#notBefore - Date.now() <= longestWaitMs &&
      mayRepeat()
    const retrying = retry(handleWhen(isWorthRepeating), {
      maxAttempts: retries,
      backoff: new ExponentialBackoff({ initialDelay: 200, maxDelay: Math.min(longestWaitMs, 10_000) }),
    })
    const once = async (): Promise<T> => {
      const wait = this.#notBefore - Date.now()
      if (wait > longestWaitMs) throw new Fault('busy')
      if (wait > 0) await sleep(wait, null, { signal })
      // The bulkhead is not told of the signal: a cancelled call would leave those behind it waiting.
      return this.#breaker.execute(() => this.#places.execute(() => this.#attempt(sending, work)))
    }
    const over = new AbortController()
    try {
      const left = aborted(AbortSignal.any([signal, over.signal])).then(() => Promise.reject(signal.reason))
      return await Promise.race([ability ? retrying.execute(once, signal) : this.#attempt(sending, work), left])
    } catch (error) {
      if (signal.aborted || !(error instanceof Fault || error instanceof BrokenCircuitError)) throw error
      const cause = error instanceof Fault ? error.message : (this.tally.problem ?? t('providers.fault.down'))
      throw new ORPCError('BAD_GATEWAY', { message: `${this.name} ${cause}.` })
    } finally {
      over.abort()
    }
  }

  async #attempt<T>(
    { ability, signal, isAwaited, audioSeconds = 0 }: Sending,
    work: (attempt: Attempt) => Promise<T>,
  ): Promise<T> {
    const { kind, address, models, key: kept, patience } = this.stored
    const key = kept ? (this.#key ??= await this.#readKey(kept)) : ''
    if (key === null) throw conflict(t('providers.keyGone', { name: this.name }))
    signal.throwIfAborted()
    const objection = ability && this.objection()
    if (objection) throw conflict(objection)
    const stalled = new AbortController()
    const seconds = (patience + SECONDS_PER_SECOND * audioSeconds) * (isAwaited ? AWAITED : UNHURRIED).patience
    const timer = setTimeout(() => stalled.abort(), 1000 * seconds)
    const attempt: Attempt = {
      kind,
      address,
      key,
      model: models[ability ?? 'speech'] ?? models.recognition ?? '',
      signal: AbortSignal.any([signal, stalled.signal]),
      alive: () => void timer.refresh(),
    }
    const failed = (error: unknown): never => {
      signal.throwIfAborted()
      const fault = stalled.signal.aborted ? new Fault('stalled') : asFault(error)
      this.#notBefore = Math.max(this.#notBefore, Date.now() + fault.retryAfterMs)
      throw fault
    }
    try {
      const result = await this.tally.time(work(attempt).catch(failed), signal)
      this.count({ requests: 1 })
      return result
    } catch (error) {
      if (!signal.aborted) this.count({ requests: 1, failures: 1 })
      throw error
    } finally {
      clearTimeout(timer)
    }
  }
}
