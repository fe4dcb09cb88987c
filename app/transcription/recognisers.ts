import { existsSync, writeFileSync } from 'node:fs'
import path from 'node:path'
import type { CatalogEntry } from '../../models/entry.ts'
import { RECOGNISERS, VOICE_ACTIVITY } from '../../models/recogniser-catalog.ts'
import { EngineCrash, type Supervised } from '../../native/process/supervised.ts'
import type { RecogniserService } from '../../native/recognition/recogniser.process.ts'
import {
  SAMPLE_RATE,
  type Hypothesis,
  type RecogniserModel,
  type Utterance,
} from '../../native/recognition/recogniser.ts'
import type { RecognitionService } from '../../native/recognition/serve-recognisers.ts'
import type { VoiceMemory } from '../../native/recognition/silero.ts'
import { badRequest } from '../contract/errors.ts'
import { languageCode } from '../contract/format.ts'
import { t } from '../contract/messages.ts'
import type { ModelLibrary } from '../models/model-library.ts'
import type { Vocabulary } from '../refine/vocabulary/vocabulary.ts'
import type { SettingsStore } from '../settings/settings.ts'
import { Gate, Turns } from '../turns.ts'
import type { Engine } from './transcriber.ts'

/** Less speech than this does not tell its language. */
const SURE_OF_LANGUAGE = 3 * SAMPLE_RATE

export interface Recognition {
  /** Without one, the usual model if it will do, and otherwise the best that does. */
  model?: string | null
  /** A better one, for the final text of each phrase. */
  finalModel?: string | null
  /** Without one, the model decides; "auto" asks for a model that can. */
  language?: string | null
  translate?: boolean
  prompt?: string
}

interface Parts {
  engines: {
    recogniser: Supervised<RecogniserService>
    whisper: Supervised<RecognitionService>
    sherpa: Supervised<RecognitionService>
  }
  models: ModelLibrary
  settings: SettingsStore
  vocabulary: Vocabulary
}

/** The recognisers keep no state of ours, so after a crash the same call can simply be made again. */
async function surviving<T>(call: () => Promise<T>, onCrash = (): void => {}): Promise<T> {
  return call().catch((error: unknown) => {
    if (!(error instanceof EngineCrash)) throw error
    onCrash()
    return call()
  })
}

/** Picks a model for a job, and runs it in its engine's process. */
export class Recognisers {
  /** Closed while someone dictates, which all other recognition waits for. */
  readonly background = new Gate()
  readonly #parts: Parts
  readonly #turns = { recogniser: new Turns(), whisper: new Turns(), sherpa: new Turns() }

  constructor(parts: Parts) {
    this.#parts = parts
  }

  pick({ model, language, translate }: Recognition): CatalogEntry {
    const { models, settings } = this.#parts
    const code = languageCode(language)
    const suits = (entry: CatalogEntry): boolean =>
      (code ? entry.languages.includes(code) : !language || !!model || entry.languages.length > 1) &&
      (!translate || entry.translates === true)
    const usual = models.entry(model ?? settings.current.recogniser, 'recogniser')
    const others = RECOGNISERS.filter(({ id, starter }) => !model && (starter || models.isInstalled(id)))
    const found = [usual, ...others.sort((a, b) => a.rating!.errors - b.rating!.errors)].find(suits)
    if (found) return found
    if (translate && !usual.translates) throw badRequest(t('models.cannotTranslate', { name: usual.name }))
    if (!model) throw badRequest(t('models.noneKnows', { language: code ?? '' }))
    throw badRequest(
      t('models.lacksLanguage', { name: usual.name, language: code ?? '', known: usual.languages.join(', ') }),
    )
  }

  /** The recogniser for one stream of audio. Dictation is `urgent`, and outranks files. */
  engine(recognition: Recognition, urgent: boolean): Engine {
    const { engines, models, vocabulary } = this.#parts
    const { finalModel, translate } = recognition
    const first = this.pick(recognition)
    const second = finalModel ? models.entry(finalModel, 'recogniser') : first
    const last = second.languages.includes(languageCode(recognition.language) ?? first.languages[0]!) ? second : first
    const file = path.join(models.folder(VOICE_ACTIVITY), 'model.onnx')
    // A first model of one language has settled the matter for the second.
    let language = languageCode(recognition.language) ?? (first.languages.length === 1 ? first.languages[0] : undefined)
    let installed: Promise<unknown> | undefined
    let memory: VoiceMemory | undefined

    const using = (entry: CatalogEntry): Engine['recognise'] => {
      const prompt = entry.engine === 'whisper' ? (recognition.prompt ?? vocabulary.hint()) : undefined
      return async (utterance, signal) => {
        const run = (until: AbortSignal): Promise<Hypothesis> =>
          this.#run(entry, { ...utterance, language, translate, prompt }, urgent, until)
        const heard = await (urgent ? run(signal) : this.background.pass(signal, run))
        // Telling it again for each phrase would double the time, and let a short one go astray.
        if (heard.text && utterance.samples.length >= SURE_OF_LANGUAGE) language ??= heard.language
        engine.language = translate ? 'en' : (language ?? heard.language ?? engine.language)
        return heard
      }
    }
    const engine: Engine = {
      model: last.id,
      language,
      hearsWindows: last.engine === 'whisper',
      recognise: using(first),
      settle: last === first ? undefined : using(last),
      async detectVoice(samples) {
        await (installed ??= Promise.all([models.require(first.id), models.require(last.id)]))
        const result = await surviving(() => engines.recogniser.call('detectVoice', { file, samples, memory }))
        memory = result.memory
        return result.probabilities
      },
    }
    return engine
  }

  /** Loads the models and runs them once, since the first run is the slowest. */
  async warm(recognition: Recognition): Promise<void> {
    const engine = this.engine(
      { ...recognition, language: recognition.language ?? this.pick(recognition).languages[0] },
      true,
    )
    const samples = new Float32Array(SAMPLE_RATE)
    await engine.detectVoice(samples)
    // Whisper's first run is no slower, and would cost seconds; given nothing, a model only loads.
    const utterance = { samples: engine.hearsWindows ? new Float32Array() : samples }
    for (const run of [engine.recognise, engine.settle]) await run?.(utterance, new AbortController().signal)
  }

  /** Loads a model to see what it runs on. */
  async backendOf(id: string): Promise<string | undefined> {
    await this.#run(this.#parts.models.entry(id), { samples: new Float32Array() }, false, new AbortController().signal)
    return this.#parts.models.backends.get(id)
  }

  #run({ id, engine }: CatalogEntry, utterance: Utterance, urgent: boolean, signal: AbortSignal): Promise<Hypothesis> {
    const { engines, models } = this.#parts
    const name = engine === 'moonshine' ? 'recogniser' : engine === 'whisper' ? 'whisper' : 'sherpa'
    const process = engines[name] as Supervised<RecognitionService>
    // A graphics card that has failed once is left alone, until the model is installed again.
    const failedGpu = path.join(models.folder(id), 'gpu-failed')
    const onCrash = (): void =>
      void (name === 'whisper' && models.backends.get(id) !== 'CPU' && writeFileSync(failedGpu, ''))
    process.staysUp ||= urgent
    return this.#turns[name].take(urgent, signal, async (turn) => {
      const model = (): RecogniserModel => ({
        engine,
        folder: models.folder(id),
        onlyCpu: name === 'whisper' && existsSync(failedGpu),
      })
      const heard = await surviving(
        () => process.call('recognise', { ...utterance, model: model() }, { signal: turn }),
        onCrash,
      )
      models.runsOn(id, heard.backend)
      return heard
    })
  }
}
