import { describe } from '../contract/errors.ts'
import type { Readiness } from '../contract/schemas.ts'
import type { Dictation } from '../dictation/dictation.ts'
import type { Microphones } from '../dictation/microphones.ts'
import { waiting, type Events } from '../events.ts'
import type { ModelLibrary } from '../models/model-library.ts'
import type { SettingsStore } from '../settings/settings.ts'
import type { Folders } from '../storage/folders.ts'
import type { Recognisers } from '../transcription/recognisers.ts'
import { noteRecogniser } from './head-start.ts'

type Part = 'recogniser' | 'keys'

interface Parts {
  dictation: Dictation
  microphones: Microphones
  recognisers: Recognisers
  models: ModelLibrary
  settings: SettingsStore
  events: Events
  folders: Folders
}

/** Keeps dictation ready for the next key press, and says whether it is. */
export class WarmUp {
  readonly #parts: Parts
  /** Absent while loading; then null, or what is wrong. */
  readonly #problems = new Map<Part, string | null>()
  #model: string | undefined

  constructor(parts: Parts) {
    this.#parts = parts
  }

  get readiness(): Readiness {
    const stateOf = (part: Part): Readiness[Part] =>
      !this.#problems.has(part) ? 'loading' : this.#problems.get(part) ? 'failed' : 'ready'
    return {
      recogniser: stateOf('recogniser'),
      keys: stateOf('keys'),
      problem: this.#problems.get('recogniser') ?? this.#problems.get('keys') ?? null,
    }
  }

  /** Resolves once nothing is loading any more, whether it went well or not. */
  settled(signal: AbortSignal): Promise<void> {
    return waiting(signal, (go) => {
      const check = (): void => void (this.#problems.size === 2 && go())
      this.#parts.events.subscribe(check, signal)
      check()
    })
  }

  start(signal: AbortSignal): void {
    const { dictation, microphones, models, settings, events } = this.#parts
    // Keys count as ready only with the microphone's process up, or the first word would wait for it.
    void microphones
      .devices()
      .catch(() => {})
      .then(() => dictation.keyboard.listen(signal, (problem) => this.#report('keys', problem)))
    this.#loadModel()
    events.subscribe(({ type }) => {
      const { recogniser, finalRecogniser } = settings.current
      const hasArrived = type === 'models' && this.#problems.get('recogniser') && models.isInstalled(recogniser)
      if (type === 'settings' && settings.current.denoise) microphones.devices().catch(() => {})
      if (hasArrived || (type === 'settings' && `${recogniser} ${finalRecogniser}` !== this.#model)) this.#loadModel()
    }, signal)
  }

  #loadModel(): void {
    const { recogniser, finalRecogniser, language } = this.#parts.settings.current
    const model = (this.#model = `${recogniser} ${finalRecogniser}`)
    this.#report('recogniser', undefined)
    void this.#parts.recognisers
      .warm({ model: recogniser, finalModel: finalRecogniser, language })
      .then((entry) => noteRecogniser(this.#parts.folders, entry))
      .then(() => null, describe)
      .then((problem) => model === this.#model && this.#report('recogniser', problem))
  }

  #report(part: Part, problem: string | null | undefined): void {
    if (problem === undefined) this.#problems.delete(part)
    else this.#problems.set(part, problem)
    this.#parts.events.publish({ type: 'readiness', readiness: this.readiness })
  }
}
