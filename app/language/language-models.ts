import path from 'node:path'
import { PassThrough } from 'node:stream'
import type { Completion, Prompt } from '../../native/language/language.process.ts'
import { conflict, describe } from '../contract/errors.ts'
import { t } from '../contract/messages.ts'
import type { ModelEngines } from '../engines.ts'
import type { ModelLibrary } from '../models/model-library.ts'
import { answerThrough } from '../providers/answering.ts'
import type { Connection } from '../providers/connection.ts'
import type { Providers } from '../providers/providers.ts'
import type { SettingsStore } from '../settings/settings.ts'
import type { Account } from '../team/account.ts'
import { turnsOn } from '../turns.ts'

/** For reserving credits. */
const CHARACTERS_PER_TOKEN = 4

interface Parts {
  engines: ModelEngines
  models: ModelLibrary
  providers: Providers
  settings: SettingsStore
  account: Account | undefined
}

export interface Question extends Prompt {
  /** Ours or a provider. Without one, the policy decides; of ours, that of Settings, or else any that is installed. */
  model?: string | null
  /** Counted once the model is loaded. A question with a limit has someone waiting, and goes first. */
  timeoutMs?: number
  /** It goes first without one. */
  isUrgent?: boolean
}

class TooSlow extends Error {}

function within<T>(ms: number | undefined, signal: AbortSignal, work: (signal: AbortSignal) => Promise<T>): Promise<T> {
  const late = new AbortController()
  const timer = ms && setTimeout(() => late.abort(new TooSlow(t('language.tooSlow'))), ms)
  return work(AbortSignal.any([signal, late.signal])).finally(() => clearTimeout(timer))
}

export class LanguageModels {
  readonly #parts: Parts

  constructor(parts: Parts) {
    this.#parts = parts
  }

  /** The id under which a choice is stored. */
  idOf(model: string): string {
    const { models, providers } = this.#parts
    return providers.named(model, 'language')?.stored.id ?? models.entry(model, 'language').id
  }

  /** The one that would be tried first. */
  usual(): string {
    const [first] = this.#order(null)
    return typeof first === 'string' ? first : first!.stored.id
  }

  async warm(model?: string | null): Promise<void> {
    const [first] = this.#order(model)
    if (typeof first === 'string') await this.#parts.engines.language.call('load', { file: await this.#file(first) })
  }

  async complete(question: Question, signal: AbortSignal, onText?: (text: string) => void): Promise<Completion> {
    const { system, prompt, examples = [], maxTokens } = question
    const order = this.#order(question.model)
    const asked = [system, prompt, ...examples.flat()].join('').length
    const tab = this.#parts.account?.open('language', asked + CHARACTERS_PER_TOKEN * maxTokens)
    const failures: string[] = []
    let written = 0
    const pass = onText && ((text: string): void => void ((written += text.length), onText(text)))
    for (;;) {
      try {
        const completion = await this.#ask(order.shift()!, question, signal, pass)
        tab?.settle(asked + completion.text.length)
        return completion
      } catch (error) {
        failures.push(describe(error))
        // Another engine could not go on from words that have been passed on.
        if (order.length > 0 && written === 0 && !signal.aborted && !(error instanceof TooSlow)) continue
        tab?.settle(signal.aborted && written > 0 ? asked + written : 0)
        throw failures.length === 1 || signal.aborted ? error : new Error(failures.join(' '), { cause: error })
      }
    }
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

  #order(wanted: string | null | undefined): (Connection | string)[] {
    const { models, providers, settings } = this.#parts
    const usual = settings.current.languageModel
    const named = wanted ?? (providers.named(usual) && usual)
    const own =
      [wanted, usual].find((id) => id && !providers.named(id)) ??
      models.list().findLast(({ kind, installed }) => kind === 'language' && installed)?.id
    const order = providers.order('language', named).flatMap((each) => each ?? own ?? [])
    if (order.length === 0) throw conflict(providers.named(named)?.objection() ?? t('language.none'))
    return order
  }

  async #ask(
    engine: Connection | string,
    { model: _, timeoutMs, isUrgent, ...prompt }: Question,
    signal: AbortSignal,
    onEvent?: (text: string) => void,
  ): Promise<Completion> {
    if (typeof engine !== 'string')
      return within(timeoutMs, signal, (until) => answerThrough(engine, prompt, until, onEvent))
    const { language } = this.#parts.engines
    const file = await this.#file(engine)
    return turnsOn(language).take(isUrgent ?? timeoutMs !== undefined, signal, async (turn) => {
      await language.call('load', { file })
      return within(timeoutMs, turn, (until) =>
        language.call('complete', { file, ...prompt }, { signal: until, onEvent }),
      )
    })
  }

  async #file(id: string): Promise<string> {
    const { models } = this.#parts
    await models.require(models.entry(id, 'language').id)
    return path.join(models.folder(id), 'model.gguf')
  }
}
