import { createHash, randomUUID } from 'node:crypto'
import { createReadStream } from 'node:fs'
import manifest from '../../../package.json' with { type: 'json' }
import { SAMPLE_RATE } from '../../../native/recognition/recogniser.ts'
import { badRequest } from '../../contract/errors.ts'
import { t } from '../../contract/messages.ts'
import { rawDecoder } from '../../media/pcm.ts'
import { relayFor } from '../../pipelines/live-streams.ts'
import { temporaryFile } from '../../server/bodies.ts'
import type { Call } from '../../server/call.ts'
import { upgrade } from '../../server/sockets.ts'
import { writeWav } from '../../storage/wav.ts'
import { feedStream } from '../../transcription/stream-input.ts'
import { StreamTranscriber, type StreamEvent } from '../../transcription/stream.ts'
import { listeningOf, warning, type Listening } from './options.ts'
import { alternativeOf, resultsOf, wordsOf } from './results.ts'

const USUAL_ENDPOINT_MS = 300

const modelInfo = ({ engine }: Listening): object => ({
  name: engine.id,
  version: manifest.version,
  arch: engine.engine,
})

function metadataOf(options: Listening, id: string, sha256: string, duration: number): object {
  const { engine, warnings } = options
  return {
    transaction_key: 'deprecated',
    request_id: id,
    sha256,
    created: new Date().toISOString(),
    duration,
    channels: 1,
    models: [engine.id],
    model_info: { [engine.id]: modelInfo(options) },
    ...(warnings.length > 0 && { warnings }),
  }
}

export async function listenToFile(call: Call): Promise<Response> {
  const { core, signal, context } = call
  const options = listeningOf(call)
  if (context.req.header('content-type')?.includes('json')) throw badRequest(t('api.noUrls'))
  const { path } = await call.upload()
  const hash = createHash('sha256')
  let file = path
  if (options.raw) {
    file = temporaryFile(core.links, signal)
    await writeWav(file, createReadStream(path, { signal }).map(rawDecoder(options.raw, SAMPLE_RATE)), SAMPLE_RATE)
  }
  for await (const chunk of createReadStream(path)) hash.update(chunk)
  const transcript = await core.transcription.file(file, options.recognition, signal)
  if (transcript.notice) options.warnings.push(warning('audio', transcript.notice))
  const id = randomUUID()
  return Response.json(
    {
      metadata: metadataOf(options, id, hash.digest('hex'), transcript.duration),
      results: resultsOf(transcript, options),
    },
    { headers: { 'dg-request-id': id } },
  )
}

function messageOf(event: StreamEvent, options: Listening, id: string): object | undefined {
  if (!('segments' in event)) {
    if (event.type === 'pause') return { type: 'UtteranceEnd', channel: [0, 1], last_word_end: event.time }
    return options.vad_events ? { type: 'SpeechStarted', channel: [0, 1], timestamp: event.time } : undefined
  }
  const { type, start, end, segments, cause, speaker } = event
  const { warnings } = options
  return {
    type: 'Results',
    channel_index: [0, 1],
    start,
    duration: end - start,
    is_final: type === 'final',
    speech_final: options.endpointing !== false && (cause === 'silence' || cause === 'end'),
    from_finalize: cause === 'asked',
    channel: {
      alternatives: [
        alternativeOf(
          wordsOf(segments, options, () => speaker),
          options,
        ),
      ],
    },
    metadata: {
      request_id: id,
      model_info: modelInfo(options),
      model_uuid: options.engine.id,
      ...(warnings.length > 0 && { warnings }),
    },
  }
}

export function listenLive(call: Call): Promise<Response> {
  const { core, signal } = call
  const options = listeningOf(call)
  const { endpointing, interim_results: partials, utterance_end_ms: pauseMs } = options
  options.warnings.push(
    ...(['utterances', 'paragraphs'] as const).filter((name) => options[name]).map((name) => warning(name)),
  )
  const endpointMs = endpointing === true ? USUAL_ENDPOINT_MS : endpointing === false ? undefined : endpointing
  const [id, hash] = [randomUUID(), createHash('sha256')]
  const relay = relayFor(call)
  call.context.header('dg-request-id', id)
  return upgrade(
    call,
    {
      idleSeconds: 10,
      farewell: ({ status, message }) => ({
        reason: `${status === 408 ? 'NET-0001' : status < 500 ? 'DATA-0000' : 'NET-0000'} ${message}`,
      }),
    },
    async ({ messages, send }) => {
      async function* input(): AsyncGenerator<Buffer | 'finalize'> {
        for await (const message of messages) {
          // An empty frame is the older way to end.
          if (Buffer.isBuffer(message) ? message.length === 0 : message.type === 'CloseStream') return
          if (Buffer.isBuffer(message)) yield (hash.update(message), message)
          else if (message.type === 'Finalize') yield 'finalize'
          else if (message.type !== 'KeepAlive')
            throw badRequest(t('api.unknownMessage', { known: 'KeepAlive, Finalize, CloseStream' }))
        }
      }
      const stream: StreamTranscriber = new StreamTranscriber(
        core,
        { ...options.recognition, endpointMs, partials, pauseMs },
        signal,
        async (event) => {
          relay(event, stream.language)
          const message = messageOf(event, options, id)
          if (message) await send(message)
        },
      )
      await feedStream(core, stream, options.raw, input(), signal)
      await send({ type: 'Metadata', ...metadataOf(options, id, hash.digest('hex'), stream.duration) })
    },
  )
}
