import { Decoder, Demuxer, Encoder, FilterAPI } from 'node-av/api'
import { FF_ENCODER_PNG } from 'node-av/constants'

const MOST_PIXELS = 100e6
const FORMATS: Record<string, string> = { '8950': 'png_pipe', ffd8: 'jpeg_pipe', '5249': 'webp_pipe' }

/** A PNG, JPEG or WebP as a PNG that fits a square; nothing if it is none of them. */
export async function thumbnail(bytes: Buffer, side: number): Promise<Buffer | undefined> {
  const format = FORMATS[bytes.toString('hex', 0, 2)]
  const input =
    format && (await Demuxer.open(bytes, { format, options: { max_pixels: MOST_PIXELS } }).catch(() => undefined))
  if (!input) return undefined
  const filter = FilterAPI.create(
    `scale='min(${side},iw)':'min(${side},ih)':force_original_aspect_ratio=decrease,format=rgba`,
  )
  const encoder = await Encoder.create(FF_ENCODER_PNG)
  let decoder: Decoder | undefined
  try {
    decoder = await Decoder.create(input.video()!, { options: { max_pixels: MOST_PIXELS } })
    for (const packet of encoder.packetsSync(filter.framesSync(decoder.framesSync(input.packetsSync()))))
      if (packet?.data) return Buffer.from(packet.data)
    return undefined
  } catch {
    return undefined
  } finally {
    for (const part of [encoder, filter, decoder]) part?.close()
    await input.close()
  }
}
