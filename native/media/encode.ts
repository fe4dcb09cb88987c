import { Encoder, FilterAPI, Muxer } from 'node-av/api'
import {
  AV_CHANNEL_LAYOUT_MONO,
  AV_SAMPLE_FMT_FLT,
  FF_ENCODER_AAC,
  FF_ENCODER_FLAC,
  FF_ENCODER_LIBMP3LAME,
  FF_ENCODER_LIBOPUS,
} from 'node-av/constants'
import { Dictionary, Frame, type FormatContext } from 'node-av/lib'
import { joined, slices } from '../samples.ts'

const FRAME_SAMPLES = 4096

const FORMATS = {
  mp3: { container: 'mp3', codec: FF_ENCODER_LIBMP3LAME, samples: 'fltp', bitrate: '96k' },
  flac: { container: 'flac', codec: FF_ENCODER_FLAC, samples: 's16', bitrate: undefined },
  opus: { container: 'opus', codec: FF_ENCODER_LIBOPUS, samples: 'flt', bitrate: '48k' },
  aac: { container: 'adts', codec: FF_ENCODER_AAC, samples: 'fltp', bitrate: '80k' },
  m4a: { container: 'ipod', codec: FF_ENCODER_AAC, samples: 'fltp', bitrate: '80k' },
}

export interface Encoding {
  format: keyof typeof FORMATS
  sampleRate: number
  tags: Record<string, string>
  /** Of the result, where it must differ from the usual. */
  rate?: number
  bitrate?: string
}

function* framesOf(samples: Float32Array, sampleRate: number, start = 0): Generator<Frame> {
  for (const [index, slice] of slices(samples, FRAME_SAMPLES).entries()) {
    const frame = Frame.fromAudioBuffer(Buffer.from(slice.slice().buffer), {
      nbSamples: slice.length,
      format: AV_SAMPLE_FMT_FLT,
      channelLayout: AV_CHANNEL_LAYOUT_MONO,
      sampleRate,
      timeBase: { num: 1, den: sampleRate },
      pts: BigInt(start + index * FRAME_SAMPLES),
    })
    yield frame
    frame.free()
  }
}

/** Runs mono audio through an FFmpeg filter graph. */
export function filtered(samples: Float32Array, sampleRate: number, graph: string): Float32Array {
  const filter = FilterAPI.create(`${graph},aformat=sample_fmts=flt:sample_rates=${sampleRate}`)
  const parts: Float32Array[] = []
  try {
    for (const input of [framesOf(samples, sampleRate), null]) {
      for (const frame of filter.framesSync(input)) {
        if (frame)
          parts.push(new Float32Array(Uint8Array.from(frame.data![0]!.subarray(0, frame.nbSamples * 4)).buffer))
        frame?.free()
      }
    }
    return joined(parts)
  } finally {
    filter.close()
  }
}

/** To a file, or to a listener that is given the bytes of each block as soon as they are known. */
export async function encode(
  blocks: AsyncIterable<{ samples: Float32Array }>,
  to: string | ((bytes: Buffer) => Promise<void>),
  { format, sampleRate, tags, rate = sampleRate, bitrate = FORMATS[format].bitrate }: Encoding,
  signal: AbortSignal,
): Promise<void> {
  const { container, codec, samples: sampleFormat } = FORMATS[format]
  const filter = FilterAPI.create(`aformat=sample_fmts=${sampleFormat}:sample_rates=${rate}`)
  const encoder = await Encoder.create(codec, { bitrate })
  const made: Buffer[] = []
  const tell = async (): Promise<void> =>
    typeof to !== 'string' && made.length > 0 ? to(Buffer.concat(made.splice(0))) : undefined
  const options = {
    format: container,
    useAsyncWrite: false,
    configure: (context: FormatContext): void =>
      void (context.metadata = Dictionary.fromObject(
        Object.fromEntries(Object.entries(tags).filter(([, value]) => value)),
      )),
  }
  const output = await (typeof to === 'string'
    ? Muxer.open(to, options)
    : Muxer.open(
        { write: (bytes) => (made.push(Buffer.from(bytes)), bytes.length) },
        { ...options, options: { flush_packets: 1, ...(format === 'opus' && { page_duration: 100_000 }) } },
      ))
  try {
    const stream = output.addStream(encoder)
    const write = (frames: Iterable<Frame> | null): void => {
      for (const frame of filter.framesSync(frames)) {
        for (const packet of encoder.packetsSync(frame)) {
          output.writePacketSync(packet, stream)
          packet?.free()
        }
        frame?.free()
      }
    }
    let written = 0
    for await (const { samples } of blocks) {
      write(framesOf(samples, sampleRate, written))
      written += samples.length
      await tell()
      // Gives a cancel its turn.
      await new Promise(setImmediate)
      signal.throwIfAborted()
    }
    write(null)
  } finally {
    await output.close()
    encoder.close()
    filter.close()
  }
  await tell()
}
