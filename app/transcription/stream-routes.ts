import * as z from 'zod'
import { Language } from '../contract/dictation-schemas.ts'
import { badRequest } from '../contract/errors.ts'
import { t } from '../contract/messages.ts'
import { joinTexts } from '../contract/transcript.ts'
import { RAW_ENCODINGS } from '../media/pcm.ts'
import { relayFor } from '../pipelines/live-streams.ts'
import type { Routes } from '../server/call.ts'
import { upgrade, type Socket } from '../server/sockets.ts'
import { feedStream } from './stream-input.ts'
import { SHORTEST_ENDPOINT_MS, StreamTranscriber } from './stream.ts'

export const whole = (least: number, most: number): z.ZodType<number> => z.coerce.number().int().min(least).max(most)

const Options = z.object({
  encoding: z.enum([...RAW_ENCODINGS, 'container']).default('linear16'),
  sample_rate: whole(8000, 192_000).default(16_000),
  channels: whole(1, 8).default(1),
  endpointing: whole(SHORTEST_ENDPOINT_MS, 10_000).default(700),
  language: Language.optional(),
  model: z.string().optional(),
})

async function* inputOf({ messages }: Socket): AsyncGenerator<Buffer | 'finalize'> {
  for await (const message of messages) {
    if (Buffer.isBuffer(message)) yield message
    else if (message.type === 'finalize') yield 'finalize'
    else if (message.type === 'stop') return
    else if (message.type !== 'ping') throw badRequest(t('api.unknownMessage', { known: 'finalize, stop, ping' }))
  }
}

export const streamRoutes: Routes = {
  'GET /transcribe/stream'(call) {
    const { core, signal } = call
    const { encoding, sample_rate: rate, channels, endpointing, ...choice } = call.query(Options)
    const { id: model } = core.recognisers.pick(choice)
    const relay = relayFor(call)
    return upgrade(
      call,
      { idleSeconds: 60, farewell: ({ code, message }) => ({ message: { type: 'error', code, message } }) },
      async (socket) => {
        const stream: StreamTranscriber = new StreamTranscriber(
          core,
          { ...choice, endpointMs: endpointing, partials: true },
          signal,
          async (event) => {
            relay(event, stream.language)
            if (!('segments' in event)) return
            const { type, segments, start, end } = event
            await socket.send({
              type,
              text: joinTexts(segments),
              start: segments[0]?.start ?? start,
              end: segments.at(-1)?.end ?? end,
              language: stream.language,
              words: segments.flatMap(({ words }) => words ?? []),
            })
          },
        )
        await socket.send({ type: 'ready', model })
        await feedStream(
          core,
          stream,
          encoding === 'container' ? undefined : { encoding, rate, channels },
          inputOf(socket),
          signal,
        )
        await socket.send({ type: 'done', duration: stream.duration })
      },
    )
  },
}
