import type { MicrophoneEvent, MicrophoneService, Recording } from '../../native/microphone/microphone.process.ts'
import { EngineCrash, type Supervised } from '../../native/process/supervised.ts'
import { levelOf } from '../../native/samples.ts'
import { aborted, Topic, type Events } from '../events.ts'
import type { SettingsStore } from '../settings/settings.ts'
import { toFloat } from '../storage/wav.ts'

const METER_RANGE_DB = 60
const METER_INTERVAL_MS = 45
/** A stream is given up when it crashes again within this time. */
const RELAPSE_MS = 10_000

type Input = Omit<Recording, 'isPatient'>

interface Parts {
  engines: { microphone: Supervised<MicrophoneService> }
  settings: SettingsStore
  events: Events
}

/** Reports loudness from 0 to 1, about twenty times a second. */
export function meter(onLevel: (level: number) => void): (samples: Int16Array) => void {
  let reportedAt = 0
  let loudest = 0
  return (samples) => {
    loudest = Math.max(loudest, levelOf(toFloat(samples)))
    if (Date.now() - reportedAt < METER_INTERVAL_MS) return
    onLevel(Math.max(0, Math.round((1 + (20 * Math.log10(loudest)) / METER_RANGE_DB) * 100) / 100))
    reportedAt = Date.now()
    loudest = 0
  }
}

/** An input, by default the microphone of Settings, followed as it changes. It is open only while someone listens, and once however many do. */
export class Microphones {
  readonly #parts: Parts
  readonly #input: () => Input
  readonly #heard = new Topic<MicrophoneEvent>()
  readonly #listeners = new Set<{ isPatient: boolean; fail: (error: unknown) => void }>()
  #stream: { choice: string; isPatient: boolean; stop: AbortController } | undefined

  constructor(parts: Parts, input?: () => Input) {
    const { settings } = parts
    this.#parts = parts
    this.#input = input ?? ((): Input => ({ device: settings.current.microphone, denoise: settings.current.denoise }))
    parts.events.subscribe(({ type }) => type === 'settings' && this.#follow())
  }

  devices(): Promise<{ devices: string[]; backend: string }> {
    return this.#parts.engines.microphone.call('devices', { denoise: this.#parts.settings.current.denoise })
  }

  /** Resolves when `signal` ends it, and rejects if no microphone can be had. A patient listener takes larger blocks, which cost less. */
  async listen(signal: AbortSignal, onEvent: (event: MicrophoneEvent) => void, isPatient = false): Promise<void> {
    const listener = { isPatient, fail: (_error: unknown): void => {} }
    const failed = new Promise<never>((_, reject) => (listener.fail = reject))
    const left = new AbortController()
    this.#listeners.add(listener)
    const until = AbortSignal.any([signal, left.signal])
    this.#heard.subscribe(onEvent, until)
    this.#follow()
    try {
      await Promise.race([aborted(until), failed])
    } finally {
      left.abort()
      this.#listeners.delete(listener)
      this.#follow()
    }
  }

  #follow(): void {
    const { engines } = this.#parts
    const input = this.#input()
    const choice = this.#listeners.size > 0 ? JSON.stringify(input) : undefined
    const isPatient = [...this.#listeners].every((listener) => listener.isPatient)
    // Opening again leaves a gap, so a slow stream goes on when someone less patient joins.
    if (choice === this.#stream?.choice && (!isPatient || this.#stream?.isPatient)) return
    this.#stream?.stop.abort()
    this.#stream = undefined
    if (!choice) return
    const stop = new AbortController()
    const record = (crashedAt = 0): Promise<void> =>
      engines.microphone
        .call(
          'record',
          { ...input, isPatient },
          { signal: stop.signal, onEvent: (event) => this.#heard.publish(event) },
        )
        .catch((error: unknown) =>
          error instanceof EngineCrash && Date.now() - crashedAt > RELAPSE_MS
            ? record(Date.now())
            : Promise.reject(error),
        )
    this.#stream = { choice, isPatient, stop }
    record().catch((error: unknown) => stop.signal.aborted || this.#listeners.forEach(({ fail }) => fail(error)))
  }
}
