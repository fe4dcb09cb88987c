import { PassThrough } from 'node:stream'
import { VOICE_RATE } from '../../native/speech/voice.ts'
import type { Core } from '../core.ts'
import { withEffects } from '../effects/chain.ts'
import type { Plan } from '../speech/speech.ts'
import { openHeader } from '../storage/wav.ts'
import { rawEncoder } from './pcm.ts'
import { SYNTHETIC } from './speech-files.ts'

export const CONTENT_TYPES = {
  linear16: 'audio/l16',
  mulaw: 'audio/mulaw',
  alaw: 'audio/alaw',
  mp3: 'audio/mpeg',
  opus: 'audio/ogg',
  flac: 'audio/flac',
  aac: 'audio/aac',
}
/** The numbers by which a WAV names them. */
const WAV_CODES = { linear16: 1, alaw: 6, mulaw: 7 }

export interface Wire {
  encoding: keyof typeof CONTENT_TYPES
  /** For the first three, which are otherwise bare samples. */
  inWav?: boolean
  rate?: number
  bitrate?: number
}

export const isRaw = (encoding: string): encoding is keyof typeof WAV_CODES => encoding in WAV_CODES

export const speechHeader = (encoding: keyof typeof WAV_CODES, rate: number): Buffer =>
  openHeader(rate, WAV_CODES[encoding])

/** Speech as it is made, in a format that can be played as it comes. */
export async function* speechBytes(
  { speech, engines }: Core,
  plan: Plan,
  { encoding, inWav, rate = VOICE_RATE, bitrate }: Wire,
  signal: AbortSignal,
): AsyncGenerator<Uint8Array> {
  const input = withEffects(speech.render(plan, { signal, isLive: true }), plan.effects)
  if (isRaw(encoding)) {
    const encode = rawEncoder(encoding, VOICE_RATE, rate)
    let header = inWav ? [speechHeader(encoding, rate)] : []
    for await (const block of input) {
      const bytes = Buffer.concat([...header, encode(block)])
      header = []
      if (bytes.length > 0) yield bytes
    }
    return
  }
  const output = new PassThrough()
  const onEvent = (bytes: Uint8Array): Promise<unknown> => new Promise((taken) => output.write(bytes, taken))
  const options = {
    format: encoding,
    sampleRate: VOICE_RATE,
    rate,
    bitrate: bitrate?.toString(),
    tags: { comment: SYNTHETIC },
  }
  engines.media.call('encodeLive', options, { signal, input, onEvent }).then(
    () => output.end(),
    (error: Error) => output.destroy(error),
  )
  yield* output
}
