import type { DesktopService } from '../../native/desktop/desktop.process.ts'
import { hasDisplay, type Target } from '../../native/desktop/desktop.ts'
import type { Supervised } from '../../native/process/supervised.ts'
import { describe } from '../contract/errors.ts'
import { t } from '../contract/messages.ts'
import { following } from '../refine/rules/clean.ts'
import type { Choices } from './choices.ts'
import type { Keyboard } from './keyboard.ts'

/** After this long, a dictation is not taken to go on from the one before. */
const FOLLOWS_MS = 3 * 60_000

/** One dictation's place in its window. */
export interface Draft {
  /** The provisional text that stands there. */
  typed: string
  /** The user's keys and clicks until it began, and until it last typed. More since then may have moved the cursor. */
  touchesAtStart: number
  touchesWhenTyped: number
  typing?: Promise<void>
  /** The next provisional text, if the words have changed while it typed. */
  wanted?: string
}

/** Takes text to other programs, and fits it to what it left there last. */
export class Courier {
  readonly #desktop: Supervised<DesktopService>
  readonly #keyboard: Keyboard
  #previous: { text: string; window: number; at: number; touches: number } | undefined

  constructor(desktop: Supervised<DesktopService>, keyboard: Keyboard) {
    this.#desktop = desktop
    this.#keyboard = keyboard
  }

  async focused(isWanted = true): Promise<Target | undefined> {
    return isWanted && hasDisplay() ? this.#desktop.call('focused', undefined).catch(() => undefined) : undefined
  }

  draft(): Draft {
    return { typed: '', touchesAtStart: this.#keyboard.touches, touchesWhenTyped: 0 }
  }

  /** What the mode's prompt asks for, and nothing that it does not. */
  async material({ mode: { prompt }, target }: Choices): Promise<{ selected?: string; clipboard?: string }> {
    const wantsSelection = target && prompt.includes('{selected}')
    if (wantsSelection) await this.#keyboard.clearance()
    return {
      selected: wantsSelection ? await this.#desktop.call('selection', target).catch(() => '') : '',
      clipboard:
        prompt.includes('{clipboard}') && hasDisplay()
          ? await this.#desktop.call('clipboard', undefined).catch(() => '')
          : '',
    }
  }

  /** Types the words so far. It waits while a modifier is held, and gives up once the user has moved the cursor. */
  show(draft: Draft, text: string, { target, language }: Choices): void {
    if (!target) return
    draft.wanted = text && this.#fitted(draft, text.replace(/\s+/g, ' '), target, language ?? undefined)
    const catchUp = async (): Promise<void> => {
      while (
        draft.wanted !== undefined &&
        draft.wanted !== draft.typed &&
        !this.#keyboard.hasModifiersDown &&
        !this.#isDisturbed(draft)
      ) {
        const [wanted, touches] = [draft.wanted, this.#keyboard.touches]
        if (!(await this.#desktop.call('retype', { typed: draft.typed, text: wanted, target }))) return
        Object.assign(draft, { typed: wanted, touchesWhenTyped: touches })
      }
    }
    draft.typing ??= catchUp()
      .catch(() => {})
      .finally(() => (draft.typing = undefined))
  }

  /** Takes the provisional text away again. */
  async withdraw(draft: Draft, choices: Choices): Promise<void> {
    draft.wanted = undefined
    await draft.typing
    if (draft.typed) await this.#keyboard.clearance().then(() => this.show(draft, '', choices))
  }

  /** Returns what the user should know, and throws if the text has not arrived. `isWanted` is asked at the last moment. */
  async deliver(draft: Draft, text: string, choices: Choices, isWanted = (): boolean => true): Promise<string | null> {
    const { target, delivery, submit, mode, language } = choices
    const failed = (error: unknown): Promise<never> =>
      Promise.reject(new Error(t('delivery.failed', { cause: describe(error) })))
    if (!hasDisplay()) throw new Error(t('delivery.noDisplay'))
    draft.wanted = undefined
    await draft.typing
    const lift = delivery === 'clipboard' ? [] : await this.#keyboard.clearance()
    if (!isWanted()) return this.withdraw(draft, choices).then(() => null)
    if (delivery === 'clipboard' || this.#isDisturbed(draft)) {
      await this.#desktop.call('copy', text).catch(failed)
      return t(delivery === 'clipboard' ? 'delivery.copied' : 'delivery.disturbed')
    }
    const isVerbatim = mode.prompt.includes('{selected}')
    const fitted =
      target && !isVerbatim
        ? this.#fitted(draft, text, target, mode.name === 'raw' ? undefined : (language ?? undefined))
        : text
    const order = {
      text: fitted,
      target,
      method: delivery,
      typed: draft.typed,
      submit: submit === 'none' ? undefined : submit,
      lift,
    }
    const touches = this.#keyboard.touches
    const { failure, cause = '' } = await this.#desktop.call('deliver', order).catch(failed)
    this.#previous = failure || order.submit ? undefined : { text: fitted, window: target!.id, at: Date.now(), touches }
    if (failure) throw new Error(t(`delivery.${failure}`, { cause }))
    return null
  }

  #isDisturbed({ typed, touchesWhenTyped }: Draft): boolean {
    return typed !== '' && this.#keyboard.touches !== touchesWhenTyped
  }

  #fitted({ touchesAtStart }: Draft, text: string, target: Target, language: string | undefined): string {
    const previous = this.#previous
    const follows =
      previous?.window === target.id && previous.touches >= touchesAtStart && Date.now() - previous.at < FOLLOWS_MS
    return follows ? following(previous.text, text, language) : text
  }
}
