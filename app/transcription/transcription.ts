import path from 'node:path'
import { VOICE_ACTIVITY } from '../../models/catalog.ts'
import type { MediaService } from '../../native/media/media.process.ts'
import { EngineCrash, type Supervised } from '../../native/process/supervised.ts'
import type { RecogniserService } from '../../native/recognition/recogniser.process.ts'
import { SAMPLE_RATE } from '../../native/recognition/recogniser.ts'
import type { VoiceMemory } from '../../native/recognition/silero.ts'
import { badRequest } from '../contract/errors.ts'
import { languageCode } from '../contract/format.ts'
import { t } from '../contract/messages.ts'
import type { Segment, Transcript } from '../contract/schemas.ts'
import type { ModelLibrary } from '../models/model-library.ts'
import { FILE } from './phrases.ts'
import { Transcriber, type Engine } from './transcriber.ts'
import { Turns } from '../turns.ts'

/** Enough to raise a recording made 60 dB too quietly. */
const MAX_FILE_GAIN = 1000

/** The recogniser keeps no state of ours, so after a crash the same call can simply be made again. */
async function surviving<T>(call: () => Promise<T>): Promise<T> {
  return call().catch((error: unknown) => (error instanceof EngineCrash ? call() : Promise.reject(error)))
}

export interface Recognition {
  model: string
  /** Without one, the model decides. */
  language?: string | null
}

export class Transcription {
  readonly #recogniser: Supervised<RecogniserService>
  readonly #media: Supervised<MediaService>
  readonly #models: ModelLibrary
  readonly #turns = new Turns()

  constructor(recogniser: Supervised<RecogniserService>, media: Supervised<MediaService>, models: ModelLibrary) {
    this.#recogniser = recogniser
    this.#media = media
    this.#models = models
  }

  /** The recogniser for one stream of audio. Dictation is `urgent`, and outranks files. */
  engine({ model: modelId, language }: Recognition, urgent: boolean): Engine {
    const entry = this.#models.entry(modelId, 'recogniser')
    const wanted = languageCode(language)
    if (wanted && !entry.languages.includes(wanted))
      throw badRequest(
        t('models.lacksLanguage', { name: entry.name, language: wanted, known: entry.languages.join(', ') }),
      )
    const model = { engine: entry.engine, folder: this.#models.folder(entry.id) }
    const file = path.join(this.#models.folder(VOICE_ACTIVITY), 'model.onnx')
    let installed: Promise<void> | undefined
    let memory: VoiceMemory | undefined
    return {
      detectVoice: async (samples) => {
        await (installed ??= this.#models.require(entry.id))
        const result = await surviving(() => this.#recogniser.call('detectVoice', { file, samples, memory }))
        memory = result.memory
        return result.probabilities
      },
      recognise: (utterance, signal) =>
        this.#turns.take(urgent, signal, (turn) =>
          surviving(() => this.#recogniser.call('recognise', { ...utterance, model }, { signal: turn })),
        ),
    }
  }

  /** Loads the model and runs it once, since the first run is the slowest. */
  async warm(modelId: string): Promise<void> {
    const engine = this.engine({ model: modelId }, true)
    const samples = new Float32Array(SAMPLE_RATE)
    await engine.detectVoice(samples)
    await engine.recognise({ samples }, new AbortController().signal)
  }

  transcript({ model, language }: Recognition, segments: Segment[], duration: number): Transcript {
    const { id, languages } = this.#models.entry(model)
    const round = (seconds: number): number => Math.round(Math.min(seconds, duration) * 1000) / 1000
    return {
      text: segments.map(({ text }) => text).join(' '),
      language: languageCode(language) ?? languages[0] ?? 'en',
      duration: round(duration),
      model: id,
      segments: segments.map(({ start, end, text }) => ({ start: round(start), end: round(end), text })),
    }
  }

  async file(
    file: string,
    recognition: Recognition,
    signal: AbortSignal,
    onProgress?: (fraction: number | null) => void,
  ): Promise<Transcript> {
    const transcriber = new Transcriber(this.engine(recognition, false), FILE, MAX_FILE_GAIN)
    const heard = (): number => transcriber.track.sampleCount / SAMPLE_RATE
    await this.#media.call(
      'decode',
      { file, sampleRate: SAMPLE_RATE },
      {
        signal,
        async onEvent({ samples, duration }) {
          await transcriber.feed(samples, signal)
          onProgress?.(duration ? Math.min(1, heard() / duration) : null)
        },
      },
    )
    const duration = heard()
    await transcriber.feed(new Float32Array(), signal, true)
    return this.transcript(recognition, transcriber.segments, duration)
  }
}
