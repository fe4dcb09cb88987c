import path from 'node:path'
import { PassThrough } from 'node:stream'
import type { Completion, LanguageService, Prompt } from '../../native/language/language.process.ts'
import type { Supervised } from '../../native/process/supervised.ts'
import { conflict } from '../contract/errors.ts'
import { t } from '../contract/messages.ts'
import type { ModelLibrary } from '../models/model-library.ts'
import type { SettingsStore } from '../settings/settings.ts'
import { Turns } from '../turns.ts'

interface Parts {
  engines: { language: Supervised<LanguageService> }
  models: ModelLibrary
  settings: SettingsStore
}

export interface Question extends Prompt {
  /** Without one, that of Settings, or else any that is installed. */
  model?: string | null
  /** Counted once the model is loaded. A question with a limit has someone waiting, and goes first. */
  timeoutMs?: number
  /** It goes first without one. */
  isUrgent?: boolean
}

export class LanguageModels {
  readonly #parts: Parts
  readonly #turns = new Turns()

  constructor(parts: Parts) {
    this.#parts = parts
  }

  async warm(model?: string | null): Promise<void> {
    await this.#parts.engines.language.call('load', { file: await this.#file(model) })
  }

  async complete(
    { model, timeoutMs, isUrgent, ...question }: Question,
    signal: AbortSignal,
    onEvent?: (text: string) => void,
  ): Promise<Completion> {
    const { language } = this.#parts.engines
    const file = await this.#file(model)
    return this.#turns.take(isUrgent ?? timeoutMs !== undefined, signal, async (turn) => {
      await language.call('load', { file })
      const late = new AbortController()
      const timer = timeoutMs && setTimeout(() => late.abort(new Error(t('language.tooSlow'))), timeoutMs)
      const options = { signal: AbortSignal.any([turn, late.signal]), onEvent }
      return language.call('complete', { file, ...question }, options).finally(() => clearTimeout(timer))
    })
  }

  /** The reply as it is written. It stops when its reader leaves. */
  async *stream(question: Question, signal: AbortSignal): AsyncGenerator<string> {
    const [pieces, left] = [new PassThrough({ objectMode: true }), new AbortController()]
    this.complete(
      { ...question, isUrgent: true, avoidsRepeats: true },
      AbortSignal.any([signal, left.signal]),
      (text) => void pieces.write(text),
    ).then(
      () => pieces.end(),
      (error: Error) => pieces.destroy(error),
    )
    try {
      yield* pieces
    } finally {
      left.abort()
    }
  }

  usual(): string {
    const { models, settings } = this.#parts
    const id =
      settings.current.languageModel ??
      models.list().findLast(({ kind, installed }) => kind === 'language' && installed)?.id
    if (!id) throw conflict(t('language.none'))
    return id
  }

  async #file(wanted: string | null | undefined): Promise<string> {
    const { models } = this.#parts
    const id = wanted ?? this.usual()
    await models.require(models.entry(id, 'language').id)
    return path.join(models.folder(id), 'model.gguf')
  }
}
