import { parseChord } from '../contract/chord.ts'
import type { Events } from '../events.ts'
import type { Pipelines } from '../pipelines/pipelines.ts'
import type { SettingsStore } from '../settings/settings.ts'
import type { Dictation, Override } from './dictation.ts'
import type { Binding } from './gesture.ts'
import type { HandsFreeListener } from './hands-free.ts'

interface Parts {
  dictation: Dictation
  handsFree: HandsFreeListener
  pipelines: Pipelines
  settings: SettingsStore
  events: Events
}

/** Keeps the keyboard's bindings true to Settings, to the pipelines, and to any caller that is attached. */
export class Hotkeys {
  readonly #parts: Parts

  constructor(parts: Parts) {
    this.#parts = parts
    this.#bind()
    parts.events.subscribe(
      (event) =>
        (event.type === 'settings' || (event.type === 'changed' && event.what === 'pipelines')) && this.#bind(),
    )
  }

  override(override: Override, signal: AbortSignal): void {
    const { overrides } = this.#parts.dictation
    signal.throwIfAborted()
    overrides.push(override)
    this.#bind()
    signal.addEventListener('abort', () => {
      overrides.splice(overrides.indexOf(override), 1)
      this.#bind()
    })
  }

  #bind(): void {
    const { dictation, handsFree, pipelines, settings } = this.#parts
    const { modes, againHotkey, muteHotkey, activation } = settings.current
    const { hotkey } = dictation.overrides.findLast((override) => override.hotkey !== undefined) ?? settings.current
    const wanted: [string | null | undefined, Omit<Binding, 'chord'>][] = [
      [hotkey, {}],
      ...modes.map((mode): (typeof wanted)[0] => [mode.hotkey, { mode: mode.name }]),
      ...pipelines.fedBy('hotkey').map(({ id, source }): (typeof wanted)[0] => [source.chord, { pipeline: id }]),
      [againHotkey, { action: () => dictation.again() }],
      [muteHotkey, { action: () => handsFree.toggleMute() }],
    ]
    const bindings = wanted.flatMap(([chord, binding]) =>
      chord && hotkey ? [{ ...binding, chord: parseChord(chord) }] : [],
    )
    dictation.keyboard.bind(bindings, activation === 'toggle')
  }
}
