import type { DesktopService } from '../../native/desktop/desktop.process.ts'
import { hasDisplay, type Target } from '../../native/desktop/desktop.ts'
import type { Supervised } from '../../native/process/supervised.ts'
import { describe } from '../contract/errors.ts'
import { t } from '../contract/messages.ts'
import { IDLE, type DictationState } from '../contract/schemas.ts'
import { Topic, type Events } from '../events.ts'
import type { SettingsStore } from '../settings/settings.ts'
import type { Recorder } from './gesture.ts'
import { Keyboard } from './keyboard.ts'
import { Take, type TakeParts } from './take.ts'

/** A release can go unheard, as behind a lock screen; the microphone must not stay open for ever. */
const LONGEST_DICTATION_MS = 30 * 60_000
const SHOW_RESULT_MS = 1200
const SHOW_NOTICE_MS = 7000

interface Parts extends TakeParts {
  engines: { desktop: Supervised<DesktopService> }
  settings: SettingsStore
  events: Events
}

interface Session {
  take: Take
  latched: boolean
  paste: boolean
  target: Promise<Target | undefined>
  limit: NodeJS.Timeout
  /** Told the text, which is empty if there is none to be had. */
  onEnd?: (text: string) => void
}

/** What a caller changes for as long as it stays attached. */
export interface Override {
  hotkey?: string | null
  paste?: boolean
}

/** The one owner of dictation: keys, commands and the studio all come here. */
export class Dictation implements Recorder {
  state = IDLE
  readonly keyboard: Keyboard
  readonly results = new Topic<{ type: 'text' | 'notice'; text: string }>()
  readonly #parts: Parts
  readonly #overrides: Override[] = []
  readonly #finishing: Session[] = []
  #recording: Session | undefined
  #deliveries: Promise<void> = Promise.resolve()
  #outcome = IDLE
  #outcomeTimer: NodeJS.Timeout | undefined
  #closed = false

  constructor(parts: Parts) {
    this.#parts = parts
    this.keyboard = new Keyboard(parts.engines.desktop, this)
    this.#bindChord()
    parts.events.subscribe(({ type }) => type === 'settings' && this.#bindChord())
  }

  get isRecording(): boolean {
    return this.#recording !== undefined
  }

  override(override: Override, signal: AbortSignal): void {
    signal.throwIfAborted()
    this.#overrides.push(override)
    this.#bindChord()
    signal.addEventListener('abort', () => {
      this.#overrides.splice(this.#overrides.indexOf(override), 1)
      this.#bindChord()
    })
  }

  toggle(paste?: boolean): void {
    if (this.isRecording) return this.stop()
    this.start(paste)
    this.latch()
  }

  /** A dictation whose text goes to the caller. It ends as any other does; if the caller leaves, it is kept in Captures. */
  listen(signal: AbortSignal): Promise<string> {
    this.stop()
    this.toggle(false)
    const session = this.#recording
    if (!session) throw new Error(this.state.notice ?? '')
    signal.addEventListener('abort', () => session === this.#recording && this.stop())
    return new Promise((resolve) => (session.onEnd = resolve))
  }

  start(paste = !this.#overrides.some((override) => override.paste === false)): void {
    const { settings, events, engines } = this.#parts
    try {
      const take: Take = new Take(this.#parts, settings.current, {
        onChange: () => this.#publish(),
        onLevel: (level) => events.publish({ type: 'level', level }),
        onBroken: () => this.#recording?.take === take && this.stop(),
      })
      const target =
        paste && hasDisplay()
          ? engines.desktop.call('focused', undefined).catch(() => undefined)
          : Promise.resolve(undefined)
      this.#recording = {
        take,
        paste,
        target,
        latched: false,
        limit: setTimeout(() => this.stop(), LONGEST_DICTATION_MS),
      }
      this.#outcome = IDLE
      this.#publish()
    } catch (error) {
      this.#conclude('failed', '', describe(error))
    }
  }

  latch(): void {
    if (this.#recording) this.#recording.latched = true
    this.#publish()
  }

  stop(): void {
    const session = this.#endRecording()
    if (!session) return
    session.take.release()
    this.#finishing.push(session)
    this.#publish()
    // Each is saved as soon as it is ready, but delivered only after those before it.
    const saved = this.#save(session)
    void saved.catch(() => '').then(session.onEnd)
    this.#deliveries = this.#deliveries
      .then(async () => this.#deliver(session, await saved))
      .catch((error: unknown) => this.#conclude('failed', '', describe(error)))
      .finally(() => {
        this.#finishing.shift()
        this.#publish()
      })
  }

  /** Discards the recording under way. With none, holds back the pastes to come; their text stays in Captures. */
  cancel(): void {
    const session = this.#endRecording()
    if (session) {
      session.take.abandon()
      session.onEnd?.('')
      void session.take.recorded.then(() => this.#parts.captures.erase(session.take.id)).catch(() => {})
    } else for (const finishing of this.#finishing) finishing.paste = false
    this.#publish()
  }

  /** What is unfinished stays on disk, and is recovered at the next start. */
  close(): void {
    this.#closed = true
    clearTimeout(this.#outcomeTimer)
    for (const session of [this.#endRecording(), ...this.#finishing]) session?.take.abandon()
  }

  #endRecording(): Session | undefined {
    const session = this.#recording
    this.#recording = undefined
    clearTimeout(session?.limit)
    return session
  }

  /** Returns the text, or throws what the user must be told. */
  async #save({ take, target }: Session): Promise<string> {
    const { captures } = this.#parts
    const duration = await take.recorded
    if (!take.hasSound) {
      take.abandon()
      captures.erase(take.id)
      throw new Error(
        take.trouble ?? (take.device ? t('dictation.silentDevice', { device: take.device }) : t('dictation.noAudio')),
      )
    }
    captures.rows.update(take.id, { status: 'transcribing', duration, app: (await target)?.app ?? null })
    try {
      const transcript = await take.transcript
      captures.saveTranscript(take.id, transcript, take.trouble ?? (transcript.text ? null : t('dictation.noSpeech')))
      return transcript.text
    } catch (error) {
      if (!this.#closed) captures.rows.update(take.id, { status: 'failed', notice: describe(error) })
      throw new Error(t('dictation.failed', { cause: describe(error) }), { cause: error })
    }
  }

  async #deliver(session: Session, text: string): Promise<void> {
    const { trouble } = session.take
    if (!text) return this.#conclude('done', '', trouble ?? t('dictation.noSpeech'))
    this.results.publish({ type: 'text', text })
    const target = await session.target
    const lift = session.paste ? await this.keyboard.clearance() : []
    if (!session.paste) return this.#conclude('done', text, trouble)
    if (!hasDisplay()) return this.#conclude('failed', text, t('delivery.noDisplay'))
    const delivery = await this.#parts.engines.desktop.call('paste', { text, target, lift }).catch((error: unknown) => {
      throw new Error(t('delivery.failed', { cause: describe(error) }))
    })
    if (delivery === 'pasted') this.#conclude('done', text, trouble)
    else this.#conclude('failed', text, t(`delivery.${delivery}`))
  }

  #conclude(phase: 'done' | 'failed', text: string, notice: string | null): void {
    if (this.#closed) return
    if (notice) this.results.publish({ type: 'notice', text: notice })
    // A good result must not hide the failure just before it.
    if (notice || this.#outcome.phase !== 'failed') this.#outcome = { phase, text, notice, latched: false }
    clearTimeout(this.#outcomeTimer)
    this.#outcomeTimer = setTimeout(
      () => {
        this.#outcome = IDLE
        this.#publish()
      },
      this.#outcome.notice ? SHOW_NOTICE_MS : SHOW_RESULT_MS,
    )
    this.#publish()
  }

  #bindChord(): void {
    const override = this.#overrides.findLast(({ hotkey }) => hotkey !== undefined)
    this.keyboard.setChord(override ? (override.hotkey ?? null) : this.#parts.settings.current.hotkey)
  }

  #publish(): void {
    const session = this.#recording ?? this.#finishing.at(-1)
    const phase = !this.#recording ? 'working' : this.#recording.take.device ? 'listening' : 'opening'
    const state: DictationState = session
      ? {
          phase,
          latched: session.latched,
          text: session.take.text,
          notice: session.take.notice ?? this.#outcome.notice,
        }
      : this.#outcome
    if (JSON.stringify(state) === JSON.stringify(this.state)) return
    this.state = state
    this.#parts.events.publish({ type: 'dictation', state })
  }
}
