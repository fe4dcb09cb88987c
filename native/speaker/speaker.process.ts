import { spawnSync } from 'node:child_process'
import type { Job } from '../process/protocol.ts'
import { serve } from '../process/serve.ts'
import { slices } from '../samples.ts'
import type { Output } from './portaudio.ts'

/** A cancel is heard within one of these. */
const SLICE = 1024

/** The sound server's outputs by the names that people see. On Linux, PortAudio knows only ALSA's. */
function sinks(): Map<string, string> {
  const listing =
    process.platform === 'linux' &&
    spawnSync('pactl', ['list', 'sinks'], { encoding: 'utf8', env: { ...process.env, LC_ALL: 'C.UTF-8' } }).stdout
  return new Map(
    [...(listing || '').matchAll(/^\tName: (.+)\n\tDescription: (.+)/gm)].map(([, name, description]) => [
      description!,
      name!,
    ]),
  )
}

let output: Output | undefined

/** One stream at a time: open, write, close. */
const service = {
  async devices(): Promise<string[]> {
    const names = [...sinks().keys()]
    return names.length > 0 ? names : (await import('./portaudio.ts')).outputNames()
  },

  /** A device that is not connected gives way to the default one. */
  async open({ device, sampleRate }: { device: string | null; sampleRate: number }): Promise<void> {
    const sink = device === null ? undefined : sinks().get(device)
    if (sink) process.env.PULSE_SINK = sink
    else delete process.env.PULSE_SINK
    output = (await import('./portaudio.ts')).openOutput(sink ? 'pulse' : device, sampleRate)
  },

  async write(samples: Float32Array, { signal }: Job): Promise<void> {
    if (!output) throw new Error('The sound output was lost. Play it again.')
    for (const slice of slices(samples, SLICE)) if (!signal.aborted) await output.write(slice)
  },

  async close({ drain }: { drain: boolean }): Promise<void> {
    const closing = output
    output = undefined
    if (drain) await closing?.drain().catch(() => {})
    closing?.close()
  },
}

export type SpeakerService = typeof service
serve(service)
