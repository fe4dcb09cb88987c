import { setFlagsFromString } from 'node:v8'
import { AV_LOG_QUIET } from 'node-av/constants'
import { getFFmpegInfo, Log } from 'node-av/lib'
import type { Job } from '../process/protocol.ts'
import { serve } from '../process/serve.ts'
import { decode, type AudioBlock } from './decode.ts'
import { encode, filtered, type Encoding } from './encode.ts'

Log.setLevel(AV_LOG_QUIET)
// Hours of frames are short-lived wrappers, for which V8 would grow its heap by 100 MB. Electron may have frozen its flags.
if (!process.versions.electron) setFlagsFromString('--semi-space-growth-factor=1 --optimize-for-size')

const service = {
  version: (): string => getFFmpegInfo().version,

  encode: (encoding: Encoding, job: Job): Promise<void> => encode(encoding, job.signal),

  filter: (input: { samples: Float32Array; sampleRate: number; graph: string }): Float32Array =>
    filtered(input.samples, input.sampleRate, input.graph),

  async decode({ file, sampleRate }: { file: string; sampleRate: number }, job: Job<AudioBlock>): Promise<void> {
    for await (const block of decode(file, sampleRate)) {
      await job.emit(block)
      job.signal.throwIfAborted()
    }
  },
}

export type MediaService = typeof service
serve(service)
