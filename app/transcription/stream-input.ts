import { SAMPLE_RATE } from '../../native/recognition/recogniser.ts'
import { badRequest } from '../contract/errors.ts'
import { t } from '../contract/messages.ts'
import type { Core } from '../core.ts'
import { rawDecoder, type RawFormat } from '../media/pcm.ts'
import type { StreamTranscriber } from './stream.ts'

/** So that one huge message never holds up the host. */
const PIECE_BYTES = 32_000
const CONTAINERS: [string, RegExp][] = [
  ['wav', /^RIFF/],
  ['ogg', /^OggS/],
  ['flac', /^fLaC/],
  ['amr', /^#!AMR/],
  ['matroska', /^.E\xdf\xa3/s],
  ['mp4', /^....ftyp/s],
  ['aac', /^\xff[\xf1\xf9]/],
  ['mp3', /^(ID3|\xff[\xe0-\xff])/],
]

/** Gives a client's audio to a transcriber, to its end. Without a raw format, the audio must name its own. */
export async function feedStream(
  core: Core,
  stream: StreamTranscriber,
  raw: RawFormat | undefined,
  input: AsyncIterable<Buffer | 'finalize'>,
  signal: AbortSignal,
): Promise<void> {
  let fed = Promise.resolve()
  const feed: StreamTranscriber['feed'] = (...args) => (fed = fed.then(() => stream.feed(...args)))
  async function* pieces(): AsyncGenerator<Buffer> {
    for await (const item of input) {
      if (item === 'finalize') await feed(new Float32Array(), 'asked')
      else for (let at = 0; at < item.length; at += PIECE_BYTES) yield item.subarray(at, at + PIECE_BYTES)
    }
  }
  const source = pieces()
  if (raw) {
    const decode = rawDecoder(raw, SAMPLE_RATE)
    for await (const piece of source) await feed(decode(piece))
    return feed(new Float32Array(), 'end')
  }
  let start = Buffer.alloc(0)
  for (let next; start.length < 8 && !(next = await source.next()).done;) start = Buffer.concat([start, next.value])
  if (start.length === 0) return
  const [format] = CONTAINERS.find(([, magic]) => magic.test(start.toString('latin1', 0, 8))) ?? []
  if (!format) throw badRequest(t('api.unknownAudio'))
  async function* whole(): AsyncGenerator<Buffer> {
    yield start
    yield* source
  }
  // FFmpeg holds a thread while it waits for more, so each such stream has a process of its own.
  const media = core.ownMedia()
  await media
    .call(
      'decodeLive',
      { format, sampleRate: SAMPLE_RATE },
      { signal, input: whole(), onEvent: (samples) => feed(samples) },
    )
    .catch((error: Error) => Promise.reject(error.message === 'unreadable' ? badRequest(t('api.unknownAudio')) : error))
    .finally(() => media.close())
  await feed(new Float32Array(), 'end')
}
