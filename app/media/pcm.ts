import { downmix } from '../../native/media/downmix.ts'
import { resampler } from '../../native/resampler.ts'
import { toPcm } from '../storage/wav.ts'

export const RAW_ENCODINGS = ['linear16', 'linear32', 'mulaw', 'alaw'] as const
export type RawEncoding = (typeof RAW_ENCODINGS)[number]

export interface RawFormat {
  encoding: RawEncoding
  rate: number
  channels: number
}

/** G.711: the 16-bit value of each byte. */
const LAWS = {
  mulaw: Int16Array.from(
    { length: 256 },
    (_, byte) => (byte & 0x80 ? 1 : -1) * (((((~byte & 15) << 3) + 0x84) << ((~byte >> 4) & 7)) - 0x84),
  ),
  alaw: Int16Array.from({ length: 256 }, (_, byte) => {
    const [exponent, base] = [((byte ^ 0x55) >> 4) & 7, (((byte ^ 0x55) & 15) << 4) + 8]
    return (byte & 0x80 ? 1 : -1) * (exponent === 0 ? base : (base + 256) << (exponent - 1))
  }),
}

/** Takes bytes, cut anywhere, and gives mono at the wanted rate. */
export function rawDecoder({ encoding, rate, channels }: RawFormat, wanted: number): (bytes: Buffer) => Float32Array {
  const width = { linear16: 2, linear32: 4, mulaw: 1, alaw: 1 }[encoding]
  const resample = resampler(rate, wanted)
  const sampleOf = (bytes: Buffer, at: number): number =>
    encoding === 'linear32'
      ? Math.max(-1, Math.min(1, bytes.readFloatLE(at) || 0))
      : (encoding === 'linear16' ? bytes.readInt16LE(at) : LAWS[encoding][bytes[at]!]!) / 32768
  let rest = Buffer.alloc(0)
  return (given) => {
    const bytes = Buffer.concat([rest, given])
    const count = Math.floor(bytes.length / width / channels) * channels
    rest = bytes.subarray(count * width)
    return resample(
      downmix(
        new Float32Array(count).map((_, index) => sampleOf(bytes, index * width)),
        channels,
      ),
    )
  }
}

export function rawEncoder(
  encoding: Exclude<RawEncoding, 'linear32'>,
  from: number,
  rate: number,
): (block: Float32Array) => Uint8Array {
  const resample = resampler(from, rate)
  if (encoding === 'linear16') return (block) => new Uint8Array(toPcm(resample(block)).buffer)
  const values = LAWS[encoding]
  const rising = Uint8Array.from(values.keys()).sort((a, b) => values[a]! - values[b]!)
  const nearest = (sample: number): number => {
    let at = 0
    for (let step = 128; step > 0; step >>= 1)
      if (2 * sample >= values[rising[at + step - 1]!]! + values[rising[at + step]!]!) at += step
    return rising[at]!
  }
  return (block) => Uint8Array.from(toPcm(resample(block)), nearest)
}
