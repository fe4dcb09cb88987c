import { createRequire } from 'node:module'
import path from 'node:path'
import koffi from 'koffi'
import { pulseDevices } from '../pulse.ts'
import { SAMPLE_RATE } from '../recognition/recogniser.ts'
import type { Input } from './input.ts'

interface Addon {
  getDevices(): { id: number; name: string; maxInputChannels: number }[]
  create(options: object): {
    start(): void
    read(bytes: number): Promise<{ buf?: Buffer; err?: Error; finished?: boolean }>
    quit(how: 'ABORT'): Promise<void>
  }
}

function loadAddon(): Addon | undefined {
  try {
    const require = createRequire(import.meta.url)
    // The package's own entry installs segfault-handler, which is tied to one Node version.
    const file = require.resolve('naudiodon2/build/Release/naudiodon.node')
    const loaded: Addon = require(file)
    if (process.platform === 'linux') {
      // Each open would scan ALSA for 50 ms, the start of a first word, unless PortAudio stays initialised.
      koffi.load(path.join(path.dirname(file), 'libportaudio.so.2')).func('int Pa_Initialize()')()
    }
    return loaded
  } catch {
    return undefined
  }
}

const addon = process.env.ANTIPHON_MICROPHONE === 'pvrecorder' ? undefined : loadAddon()

export const hasPortAudio = addon !== undefined

let sources = new Map<string, string>()

/** On Linux a device is reached through the sound server. PvRecorder could too, but drops audio that comes in bursts. */
function route(device: string | null): string | null {
  if (device !== null && !sources.has(device)) sources = pulseDevices('sources')
  const source = sources.get(device ?? '')
  if (source) process.env.PULSE_SOURCE = source
  else delete process.env.PULSE_SOURCE
  return source ? 'pulse' : device
}

/** Gives nothing where naudiodon2 is not built or cannot open the device; PvRecorder then serves. */
export function openPortAudio(wanted: string | null, block: number): Input | undefined {
  try {
    const device = addon ? route(wanted) : wanted
    const deviceId =
      device === null ? -1 : addon?.getDevices().find((d) => d.name === device && d.maxInputChannels > 0)?.id
    if (!addon || deviceId === undefined) return undefined
    const format = { channelCount: 1, sampleFormat: 16, sampleRate: SAMPLE_RATE, framesPerBuffer: block }
    const stream = addon.create({ inOptions: { ...format, deviceId, closeOnError: false, maxQueue: 1000 } })
    stream.start()
    return {
      async read() {
        const { buf, err, finished } = await stream.read(block * 2)
        if (err || finished || !buf) throw err ?? new Error('The stream ended.')
        return new Int16Array(Uint8Array.from(buf).buffer)
      },
      close: () => stream.quit('ABORT'),
    }
  } catch {
    return undefined
  }
}
