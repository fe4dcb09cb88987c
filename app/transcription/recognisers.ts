import path from 'node:path'
import type { CatalogEntry } from '../../models/entry.ts'
import { RECOGNISERS, VOICE_ACTIVITY } from '../../models/recogniser-catalog.ts'
import { surviving } from '../../native/process/supervised.ts'
import { SAMPLE_RATE, type Hypothesis } from '../../native/recognition/recogniser.ts'
import type { VoiceMemory } from '../../native/recognition/silero.ts'
import { badRequest } from '../contract/errors.ts'
import { languageCode } from '../contract/format.ts'
import { t } from '../contract/messages.ts'
import type { ModelEngines } from '../engines.ts'
import type { ModelLibrary } from '../models/model-library.ts'
import type { Connection } from '../providers/connection.ts'
import { hearing } from '../providers/hearing.ts'
import type { Providers } from '../providers/providers.ts'
import type { Vocabulary } from '../refine/vocabulary/vocabulary.ts'
import type { SettingsStore } from '../settings/settings.ts'
import { toPcm } from '../storage/wav.ts'
import { Gate } from '../turns.ts'
import type { Workers } from '../workers/workers.ts'
import { Listeners, type Listener, type Pace, type Recognise } from './listeners.ts'
import { WINDOWS } from './phrases.ts'
import { lanesOf, runModel } from './run-model.ts'

export interface Recognition {
  /** Ours or a provider. Without one, the policy decides; of ours, the usual one if it will do, or else the best that does. */
  model?: string | null
  /** A better one of ours, for the final text of each phrase. */
  finalModel?: string | null
  /** Without one, the model decides; "auto" asks for a model that can. */
  language?: string | null
  translate?: boolean
  prompt?: string
  /** It stays on this machine, whatever the policy. */
  isPrivate?: boolean
}

interface Parts {
  engines: ModelEngines
  models: ModelLibrary
  providers: Providers
  settings: SettingsStore
  vocabulary: Vocabulary
  workers: Workers | undefined
}

/** Picks the recognisers for a job. */
export class Recognisers {
  /** Closed while someone dictates, which all other recognition waits for. */
  readonly background = new Gate()
  readonly #parts: Parts

  constructor(parts: Parts) {
    this.#parts = parts
  }

  /** The one that would be tried first. Throws what is wrong with the choice. */
  pick(recognition: Recognition): { id: string; engine: string; takesHints: boolean } {
    const chosen = this.#parts.providers.chosen(recognition.model, 'recognition')
    if (recognition.translate && chosen && !chosen.adapter.translates)
      throw badRequest(t('models.cannotTranslate', { name: chosen.name }))
    const [first] = this.#order(recognition)
    if (!('stored' in first!)) return { id: first!.id, engine: first!.engine, takesHints: first!.engine === 'whisper' }
    return { id: first.label('recognition'), engine: first.stored.kind, takesHints: first.adapter.translates === true }
  }

  pickOwn({ model, language, translate }: Recognition): CatalogEntry {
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

  /** For one stream of audio, which lasts until `over` at most. */
  listeners(recognition: Recognition, pace: Pace, over: AbortSignal): Listeners {
    const { translate, prompt = this.#parts.vocabulary.hint() } = recognition
    const hints = { language: languageCode(recognition.language), translate, prompt }
    const listeners = this.#order(recognition).map((each) =>
      'stored' in each ? hearing(each, pace, hints, over) : this.#own(each, recognition, pace),
    )
    return new Listeners(listeners, hints, this.voiceDetector())
  }

  /** For one stream of audio. */
  voiceDetector(): Listeners['detectVoice'] {
    const { engines, models } = this.#parts
    const file = path.join(models.folder(VOICE_ACTIVITY), 'model.onnx')
    let installed: Promise<unknown> | undefined
    let memory: VoiceMemory | undefined
    return async (samples) => {
      await (installed ??= models.pull(VOICE_ACTIVITY))
      const result = await surviving(() => engines.recogniser.call('detectVoice', { file, samples, memory }))
      memory = result.memory
      return result.probabilities
    }
  }

  /** Loads our own models and runs them once, since the first run is the slowest. */
  async warm(recognition: Recognition): Promise<CatalogEntry> {
    const entry = this.pickOwn(recognition)
    const { recognise, settle } = this.#own(entry, recognition, 'dictation')
    const samples = new Float32Array(SAMPLE_RATE / 4)
    // Whisper's first run is no slower, and would cost seconds; given nothing, a model only loads.
    const [nothing, { signal }] = [{ samples: new Float32Array() }, new AbortController()]
    const first = entry.engine === 'whisper' ? nothing.samples : samples
    await Promise.all([
      recognise({ samples: first, language: entry.languages[0] }, signal),
      this.voiceDetector()(samples),
    ])
    await settle?.(nothing, signal)
    return entry
  }

  /** Loads a model to see what it runs on. */
  async backendOf(id: string): Promise<string | undefined> {
    const { models } = this.#parts
    await runModel(this.#parts, models.entry(id), { samples: new Float32Array() }, new AbortController())
    return models.backends.get(id)
  }

  #order(recognition: Recognition): (Connection | CatalogEntry)[] {
    const { providers } = this.#parts
    const { model, translate, isPrivate } = recognition
    const order = providers
      .order('recognition', model)
      .filter((each) => !each || (!isPrivate && (!translate || each.adapter.translates)))
    return order.flatMap((provider): (Connection | CatalogEntry)[] => {
      if (provider) return [provider]
      try {
        return [this.pickOwn({ ...recognition, model: providers.named(model) ? null : model })]
      } catch (error) {
        if (order.length === 1) throw error
        return []
      }
    })
  }

  #own(first: CatalogEntry, { finalModel, language }: Recognition, pace: Pace): Listener {
    const { models } = this.#parts
    const workers = pace === 'recording' ? this.#parts.workers : undefined
    const second = finalModel ? models.entry(finalModel, 'recogniser') : first
    const last = second.languages.includes(languageCode(language) ?? first.languages[0]!) ? second : first
    const using = (entry: CatalogEntry): Recognise => {
      let installed: Promise<void> | undefined
      return (given, signal) => {
        const utterance = entry.engine === 'whisper' ? given : { ...given, prompt: undefined }
        const run = (until: AbortSignal): Promise<Hypothesis> =>
          runModel(this.#parts, entry, utterance, { signal: until, isUrgent: pace === 'dictation' })
        const here = async (): Promise<Hypothesis> => {
          await (installed ??= models.require(entry.id))
          return pace === 'dictation' ? run(signal) : this.background.pass(signal, run)
        }
        const { samples, ...hints } = utterance
        return workers?.do('recognise', { ...hints, model: entry.id, pcm: toPcm(samples) }, signal, here) ?? here()
      }
    }
    return {
      id: last.id,
      name: last.name,
      // A first model of one language has settled the matter for the second.
      language: first.languages.length === 1 ? first.languages[0] : undefined,
      // With phrases waiting, a long one does not leave the other lanes idle.
      lanes: () => workers?.lanes ?? (lanesOf(last.engine) > 1 ? 2 * lanesOf(last.engine) : 1),
      cutting: (asked) => (pace === 'recording' && last.engine === 'whisper' ? WINDOWS : asked),
      recognise: using(first),
      settle: last === first ? undefined : using(last),
    }
  }
}
