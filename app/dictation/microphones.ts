import type { MicrophoneEvent, MicrophoneService } from '../../native/microphone/microphone.process.ts'
import { EngineCrash, type Supervised } from '../../native/process/supervised.ts'
import { levelOf } from '../../native/samples.ts'
import { aborted, Topic } from '../events.ts'
import { toFloat } from '../storage/wav.ts'

const METER_RANGE_DB = 60
const METER_INTERVAL_MS = 45

interface Stream {
  events: Topic<MicrophoneEvent>
  listeners: number
  stop: AbortController
  ended: Promise<void>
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

/** A device is open only while someone listens, and once however many do. */
export class Microphones {
  readonly #process: Supervised<MicrophoneService>
  readonly #streams = new Map<string | null, Stream>()

  constructor(process: Supervised<MicrophoneService>) {
    this.#process = process
  }

  devices(): Promise<{ devices: string[]; backend: string }> {
    return this.#process.call('devices', undefined)
  }

  /** Resolves when `signal` ends it, and rejects if no microphone can be had. */
  async listen(device: string | null, signal: AbortSignal, onEvent: (event: MicrophoneEvent) => void): Promise<void> {
    const stream = this.#streams.get(device) ?? this.#open(device)
    stream.listeners++
    stream.events.subscribe(onEvent, signal)
    try {
      await Promise.race([aborted(signal), stream.ended])
    } finally {
      if (--stream.listeners === 0) {
        this.#streams.delete(device)
        stream.stop.abort()
      }
    }
  }

  #open(device: string | null): Stream {
    const events = new Topic<MicrophoneEvent>()
    const stop = new AbortController()
    const record = (): Promise<void> =>
      this.#process.call('record', { device }, { signal: stop.signal, onEvent: (event) => events.publish(event) })
    const ended = record().catch((error: unknown) => (error instanceof EngineCrash ? record() : Promise.reject(error)))
    const stream = { events, stop, ended, listeners: 0 }
    this.#streams.set(device, stream)
    return stream
  }
}
