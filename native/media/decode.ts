import { open } from 'node:fs/promises'
import { Decoder, Demuxer, FilterAPI } from 'node-av/api'
import { AVMEDIA_TYPE_AUDIO } from 'node-av/constants'
import type { Frame } from 'node-av/lib'
import { downmix } from './downmix.ts'

const BLOCK_SECONDS = 5
/** Formats that are lists of other files or addresses: a recording must not make us open those. */
const PLAYLISTS = /^(hls|dash|concat|imf|sdp)$/

export interface AudioBlock {
  samples: Float32Array
  /** Of the whole file, where it says; a browser's WebM does not. */
  duration: number | undefined
}

async function checkReadable(file: string): Promise<void> {
  const causes: Record<string, string> = {
    ENOENT: 'No such file. Check the path.',
    ENOTDIR: 'No such file. Check the path.',
    EACCES: 'The file may not be read. Check its permissions.',
  }
  const handle = await open(file).catch((error: NodeJS.ErrnoException) => {
    throw new Error(causes[error.code ?? ''] ?? error.message)
  })
  const stats = await handle.stat().finally(() => handle.close())
  if (stats.isDirectory()) throw new Error('This is a folder. Name the files in it.')
  if (stats.isFile() && stats.size === 0) throw new Error('The file is empty. Record or copy it again.')
}

/** Any audio or video file as mono blocks, judged by its content and not by its name. */
export async function* decode(file: string, sampleRate: number): AsyncGenerator<AudioBlock> {
  await checkReadable(file)
  const unreadable = new Error(
    'This is not audio or video that can be read; the file may be damaged. Export it again as WAV or MP3.',
  )
  const input = await Demuxer.open(file, { options: { protocol_whitelist: 'file' } }).catch(() =>
    Promise.reject(unreadable),
  )
  let decoder: Decoder | undefined
  const filter = FilterAPI.create(`aresample=${sampleRate},aformat=sample_fmts=flt`)
  try {
    if (PLAYLISTS.test(input.formatName)) throw new Error('This is a playlist. Name the recordings in it.')
    const stream = input.findBestStream(AVMEDIA_TYPE_AUDIO)
    if (!stream) throw new Error('The file has no sound track. Choose one with audio.')
    decoder = await Decoder.create(stream, { exitOnError: false }).catch(() => undefined)
    if (!decoder) throw unreadable
    const duration = input.duration > 0 ? input.duration : undefined
    let pending: Buffer[] = []
    let channels = 0
    let length = 0
    let total = 0
    const block = (): AudioBlock => {
      // A damaged float file can hold NaN, which would poison every level after it.
      const interleaved = new Float32Array(new Uint8Array(Buffer.concat(pending)).buffer)
      for (let at = 0; at < interleaved.length; at++) if (!Number.isFinite(interleaved[at])) interleaved[at] = 0
      pending = []
      length = 0
      return { samples: downmix(interleaved, channels), duration }
    }
    for (const frame of readable(filter.framesSync(decoder.framesSync(input.packetsSync(stream.index))))) {
      if (length > 0 && (frame.channels !== channels || length >= BLOCK_SECONDS * sampleRate)) yield block()
      channels = frame.channels
      pending.push(Buffer.from(frame.data![0]!.subarray(0, frame.nbSamples * channels * 4)))
      length += frame.nbSamples
      total += frame.nbSamples
      frame.free()
    }
    if (total === 0)
      throw new Error('The file holds no audio; it may be cut short or damaged. Record or copy it again.')
    if (length > 0) yield block()
  } finally {
    filter.close()
    decoder?.close()
    await input.close()
  }
}

function* readable(frames: Iterable<Frame | null>): Generator<Frame> {
  try {
    for (const frame of frames) if (frame) yield frame
  } catch (error) {
    throw new Error('The audio is damaged and cannot be decoded. Export it again as WAV or MP3.', { cause: error })
  }
}

/** Audio that is still arriving, as mono. It fails with "unreadable" if it is not what `format` says. */
export async function* decodeLive(
  read: () => Promise<Uint8Array | undefined>,
  format: string,
  sampleRate: number,
): AsyncGenerator<Float32Array> {
  let held = Buffer.alloc(0)
  const take = async (size: number): Promise<Buffer | null> => {
    if (held.length === 0) held = Buffer.from((await read()) ?? [])
    const taken = held.subarray(0, size)
    held = held.subarray(size)
    return taken.length > 0 ? taken : null
  }
  const filter = FilterAPI.create(`aresample=${sampleRate},aformat=sample_fmts=flt:channel_layouts=mono`)
  try {
    const options = { probesize: 32, analyzeduration: 1, ...(format === 'wav' && { ignore_length: 1, max_size: 2048 }) }
    const input = await Demuxer.open({ read: take }, { format, options })
    const stream = input.findBestStream(AVMEDIA_TYPE_AUDIO)!
    const decoder = await Decoder.create(stream, { exitOnError: false })
    for await (const frame of filter.frames(decoder.frames(input.packets(stream.index)))) {
      if (!frame) continue
      const samples = new Float32Array(Uint8Array.from(frame.data![0]!.subarray(0, frame.nbSamples * 4)).buffer)
      frame.free()
      yield samples.map((sample) => sample || 0)
    }
  } catch (error) {
    throw new Error('unreadable', { cause: error })
  }
}
