import { setFlagsFromString } from 'node:v8'
import { AV_LOG_QUIET } from 'node-av/constants'
import { getFFmpegInfo, Log } from 'node-av/lib'
import type { Job } from '../process/protocol.ts'
import { serve } from '../process/serve.ts'
import { decode, type AudioBlock, decodeLive } from './decode.ts'
import { encode, filtered, type Encoding } from './encode.ts'
import { thumbnail } from './picture.ts'

Log.setLevel(AV_LOG_QUIET)
// Hours of frames are short-lived wrappers, for which V8 would grow its heap by 100 MB. Electron may have frozen its flags.
if (!process.versions.electron) setFlagsFromString('--semi-space-growth-factor=1 --optimize-for-size')

const service = {
  version: (): string => getFFmpegInfo().version,

  encode: (encoding: Encoding & { from: string; to: string }, job: Job): Promise<void> =>
    encode(decode(encoding.from, encoding.sampleRate), encoding.to, encoding, job.signal),

  encodeLive(encoding: Encoding, job: Job<Uint8Array>): Promise<void> {
    async function* blocks(): AsyncGenerator<{ samples: Float32Array }> {
      for (let samples; (samples = await job.read<Float32Array>());) yield { samples }
    }
    return encode(blocks(), job.emit, encoding, job.signal)
  },

  /** The process is to be ended afterwards, which frees all that this holds. */
  async decodeLive(
    { format, sampleRate }: { format: string; sampleRate: number },
    job: Job<Float32Array>,
  ): Promise<void> {
    for await (const samples of decodeLive(job.read, format, sampleRate)) await job.emit(samples)
  },

  thumbnail: ({ bytes, side }: { bytes: Uint8Array; side: number }): Promise<Uint8Array | undefined> =>
    thumbnail(Buffer.from(bytes), side),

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
