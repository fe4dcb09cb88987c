import type { MicrophoneEvent } from '../../native/microphone/microphone.process.ts'
import { FRAME, SAMPLE_RATE } from '../../native/recognition/recogniser.ts'
import { joined, levelOf } from '../../native/samples.ts'
import type { HandsFree } from '../contract/dictation-schemas.ts'
import { describe } from '../contract/errors.ts'
import { t } from '../contract/messages.ts'
import type { Events } from '../events.ts'
import type { Playback } from '../media/playback.ts'
import type { SettingsStore } from '../settings/settings.ts'
import { toFloat } from '../storage/wav.ts'
import { frames, VOICED } from '../transcription/phrases.ts'
import type { Recognisers } from '../transcription/recognisers.ts'
import type { Dictation } from './dictation.ts'
import type { Microphones } from './microphones.ts'
import type { Session } from './session.ts'

/** The detector is late, and blocks are large while nobody speaks, so this much is kept from before. */
const EARLIER_SAMPLES = SAMPLE_RATE
const [ONSET, ONSET_FRAMES] = [0.6, 4]
/** The detector runs only on sound this many times the room's own level. */
const ABOVE_ROOM = 1.5
const QUIETEST_SPEECH = 0.001
const ROOM_RISE_PER_SECOND = 1.25
/** After the wake phrase alone, the next words need none. */
const AWAKE_MS = 8000

interface Parts {
  dictation: Dictation
  microphones: Microphones
  recognisers: Recognisers
  playback: Playback
  settings: SettingsStore
  events: Events
}

/** Starts a dictation at each voice and ends it at each silence. It is never on at launch, so it is no setting. */
export class HandsFreeListener {
  state: HandsFree = 'off'
  readonly #parts: Parts
  #listening: AbortController | undefined
  #session: Session | undefined
  #awakeUntil = 0

  constructor(parts: Parts) {
    this.#parts = parts
    parts.dictation.ended.subscribe(({ session, text }) => {
      const wasOnlyWoken =
        session.isOverheard &&
        !session.isAsleep &&
        !text &&
        session.take.text !== '' &&
        parts.settings.current.wakePhrase
      if (!wasOnlyWoken) return
      this.#awakeUntil = Date.now() + AWAKE_MS
      parts.dictation.tell('done', null, t('dictation.listening'))
    })
  }

  set(state: HandsFree): void {
    if (state === this.state) return
    const { dictation, events } = this.#parts
    this.state = state
    this.#listening?.abort()
    this.#endSession()
    events.publish({ type: 'handsFree', handsFree: state })
    if (state !== 'on') return
    const { signal } = (this.#listening = new AbortController())
    this.#listen(signal).catch((error: unknown) => {
      if (signal.aborted) return
      this.set('off')
      dictation.tell('failed', t('handsFree.stopped', { cause: describe(error) }))
    })
  }

  /** The key never opens a microphone that the user has not opened before. */
  toggleMute(): void {
    if (this.state !== 'off') this.set(this.state === 'on' ? 'muted' : 'on')
    this.#parts.dictation.tell('done', null, t(`handsFree.${this.state}`))
  }

  #endSession(): void {
    if (this.#session && this.#session === this.#parts.dictation.recording) this.#parts.dictation.stop()
    this.#session = undefined
  }

  async #listen(stop: AbortSignal): Promise<void> {
    const { dictation, microphones, recognisers, playback, settings } = this.#parts
    const detectVoice = recognisers.voiceDetector()
    const failure = new AbortController()
    const earlier: Extract<MicrophoneEvent, { type: 'audio' }>[] = []
    let unjudged: Float32Array = new Float32Array()
    let [room, voiced, quiet, isSpeaking, isJudging] = [1, 0, Infinity, false, false]

    const begin = (): void => {
      // Our own voice from the speakers is not the user's.
      if (dictation.isBusy || playback.isPlaying) return
      const wakePhrase = Date.now() < this.#awakeUntil ? '' : settings.current.wakePhrase
      this.#awakeUntil = 0
      this.#session = dictation.start({ overheard: { earlier: [...earlier], wakePhrase } })
    }

    const judge = async (): Promise<void> => {
      const samples = unjudged.slice(0, unjudged.length - (unjudged.length % FRAME))
      unjudged = unjudged.slice(samples.length)
      const level = levelOf(samples)
      room = Math.max(
        QUIETEST_SPEECH / ABOVE_ROOM,
        Math.min(level, room * ROOM_RISE_PER_SECOND ** (samples.length / SAMPLE_RATE)),
      )
      if (!isSpeaking && voiced === 0 && level <= ABOVE_ROOM * room) return
      const gain = Math.max(1, Math.min(10, 0.01 / room))
      for (const probability of await detectVoice(samples.map((sample) => sample * gain))) {
        if (stop.aborted) return
        voiced = probability >= ONSET ? voiced + 1 : 0
        quiet = probability >= VOICED ? 0 : quiet + 1
        if (!isSpeaking && voiced >= ONSET_FRAMES) {
          isSpeaking = true
          begin()
        } else if (isSpeaking && quiet >= frames(1000 * settings.current.silenceSeconds)) {
          isSpeaking = false
          earlier.length = 0
          this.#endSession()
        }
      }
    }

    const hear = (event: MicrophoneEvent): void => {
      if (event.type === 'lost') return dictation.tell('failed', t('dictation.deviceLost', { device: event.device }))
      earlier.push(event)
      unjudged = joined([unjudged, toFloat(event.samples)])
      if (isJudging || unjudged.length < FRAME) return
      while (earlier.slice(1).reduce((sum, { samples }) => sum + samples.length, 0) > EARLIER_SAMPLES + unjudged.length)
        earlier.shift()
      isJudging = true
      judge().then(
        () => (isJudging = false),
        (error: unknown) => failure.abort(error),
      )
    }
    await microphones.listen(AbortSignal.any([stop, failure.signal]), hear, true)
    failure.signal.throwIfAborted()
  }
}
