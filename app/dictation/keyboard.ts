import { setTimeout as sleep } from 'node:timers/promises'
import type { DesktopService } from '../../native/desktop/desktop.process.ts'
import { hasDisplay } from '../../native/desktop/desktop.ts'
import { EngineCrash, type Supervised } from '../../native/process/supervised.ts'
import { parseChord } from '../contract/chord.ts'
import { describe } from '../contract/errors.ts'
import { t } from '../contract/messages.ts'
import { Topic } from '../events.ts'
import { Gesture, type Recorder } from './gesture.ts'

/** How long a paste waits for the user's fingers to leave the modifiers. */
const MODIFIER_WAIT_MS = 1000
const FIRST_RETRY_MS = 200
const LONGEST_RETRY_MS = 30_000

/** The system's keys, heard through the desktop process for as long as the app runs. */
export class Keyboard {
  readonly #desktop: Supervised<DesktopService>
  readonly #gesture: Gesture
  readonly #changes = new Topic<void>()

  constructor(desktop: Supervised<DesktopService>, recorder: Recorder) {
    this.#desktop = desktop
    this.#gesture = new Gesture(recorder, () => this.#changes.publish())
  }

  setChord(chord: string | null): void {
    this.#gesture.chord = chord === null ? [] : parseChord(chord)
  }

  /** `report` gets null whenever keys are heard, and otherwise the reason why they are not. */
  async listen(signal: AbortSignal, report: (problem: string | null) => void): Promise<void> {
    if (!hasDisplay()) return report(t('dictation.noDisplay'))
    let retryMs = FIRST_RETRY_MS
    while (!signal.aborted) {
      await this.#desktop
        .call('keys', undefined, {
          signal,
          onEvent: (event) => {
            if (event === 'listening') return report(null)
            retryMs = FIRST_RETRY_MS
            if (event.down) this.#gesture.press(event.code)
            else this.#gesture.release(event.code)
          },
        })
        .catch((error: unknown) => {
          const isFirstCrash = error instanceof EngineCrash && retryMs === FIRST_RETRY_MS
          if (!signal.aborted && !isFirstCrash) report(describe(error))
        })
      if (signal.aborted) return
      this.#gesture.releaseAll()
      // Keep trying: a permission may be granted while we run.
      await sleep(retryMs, undefined, { signal }).catch(() => {})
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
