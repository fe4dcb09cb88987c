import { setTimeout as sleep } from 'node:timers/promises'
import type { DesktopService } from '../../native/desktop/desktop.process.ts'
import { hasDisplay, isWayland } from '../../native/desktop/desktop.ts'
import { EngineCrash, type Supervised } from '../../native/process/supervised.ts'
import { describe } from '../contract/errors.ts'
import { t } from '../contract/messages.ts'
import { aborted, Topic } from '../events.ts'
import { Gesture, type Binding, type Recorder } from './gesture.ts'

/** How long a paste waits for the user's fingers to leave the modifiers. */
const MODIFIER_WAIT_MS = 1000
const FIRST_RETRY_MS = 200
const LONGEST_RETRY_MS = 30_000

/** The system's keys, heard through the desktop process for as long as the app runs. */
export class Keyboard {
  /** Counts the user's keys and clicks in other programs. Nothing more is kept of them. */
  touches = 0
  readonly #desktop: Supervised<DesktopService>
  readonly #gesture: Gesture
  readonly #changes = new Topic<void>()
  #rebound = new AbortController()

  constructor(desktop: Supervised<DesktopService>, recorder: Recorder) {
    this.#desktop = desktop
    this.#gesture = new Gesture(recorder, () => this.#changes.publish())
  }

  get hasModifiersDown(): boolean {
    return this.#gesture.modifiersDown.length > 0
  }

  bind(bindings: Binding[], toggles: boolean): void {
    const before = this.#chords().join(' ')
    Object.assign(this.#gesture, { bindings, toggles })
    // Wayland tells only of the chords that it was asked for.
    if (isWayland() && this.#chords().join(' ') !== before) this.#rebound.abort()
  }

  #chords(): string[][] {
    return this.#gesture.bindings.map(({ chord }) => chord)
  }

  /** `report` gets null whenever keys are heard, and otherwise the reason why they are not. */
  async listen(signal: AbortSignal, report: (problem: string | null) => void): Promise<void> {
    if (!hasDisplay()) return report(t('dictation.noDisplay'))
    let retryMs = FIRST_RETRY_MS
    while (!signal.aborted) {
      const until = AbortSignal.any([signal, (this.#rebound = new AbortController()).signal])
      await this.#desktop
        .call('keys', this.#chords(), {
          signal: until,
          onEvent: (event) => {
            if (event === 'listening') return report(null)
            retryMs = FIRST_RETRY_MS
            if (!event.down) this.#gesture.release(event.code)
            else if (event.code === 'Pointer' || this.#gesture.press(event.code)) this.touches++
          },
        })
        .catch((error: unknown) => {
          const isFirstCrash = error instanceof EngineCrash && retryMs === FIRST_RETRY_MS
          if (!until.aborted && !isFirstCrash) report(describe(error))
        })
      if (signal.aborted) return
      this.#gesture.releaseAll()
      // Keep trying, since a permission may be granted while we run; but Wayland would ask the user each time.
      if (isWayland() && this.#desktop.pid) await aborted(until)
      else await sleep(retryMs, undefined, { signal }).catch(() => {})
      retryMs = Math.min(2 * retryMs, LONGEST_RETRY_MS)
    }
  }

  /**
   * Waits until a paste chord can be pressed: past the next hold, if one has begun, and a moment
   * for the modifiers. Returns those that are still down.
   */
  async clearance(): Promise<string[]> {
    const gesture = this.#gesture
    for (let patient = true; gesture.isHolding || (patient && gesture.modifiersDown.length > 0);) {
      const waited = new AbortController()
      const changed = new Promise<boolean>((resolve) => this.#changes.subscribe(() => resolve(true), waited.signal))
      patient = await Promise.race([changed, sleep(MODIFIER_WAIT_MS, false, { signal: waited.signal })])
      waited.abort()
    }
    return gesture.modifiersDown
  }
}
