import type { MicrophoneEvent } from '../../native/microphone/microphone.process.ts'
import { SAMPLE_RATE } from '../../native/recognition/recogniser.ts'
import type { Captures } from '../captures/captures.ts'
import { describe } from '../contract/errors.ts'
import { t } from '../contract/messages.ts'
import type { Settings, Transcript } from '../contract/schemas.ts'
import { toFloat, WavWriter } from '../storage/wav.ts'
import { LiveTranscriber } from '../transcription/live-transcriber.ts'
import type { Transcription } from '../transcription/transcription.ts'
import { meter, type Microphones } from './microphones.ts'

/** Samples no larger than this are a muted device's dither. */
const SILENT_SAMPLE = 2
const SILENCE_NOTICE_SAMPLES = 2 * SAMPLE_RATE
/** The microphone closes this long after release, even if the recogniser has not said that it may. */
const LONGEST_TAIL_MS = 700

export interface TakeParts {
  captures: Captures
  microphones: Microphones
  transcription: Transcription
}

export interface TakeListeners {
  onChange(): void
  onLevel(level: number): void
  /** It can record no more: the microphone is gone or the disk is full. */
  onBroken(): void
}

/** One recording: from the microphone to the disk first, and then to the recogniser. */
export class Take {
  readonly id: string
  text = ''
  /** Known once audio really arrives. */
  device: string | undefined
  hasSound = false
  /** What went wrong with the recording itself. */
  trouble: string | null = null
  /** Its length in seconds, once the file is complete. */
  readonly recorded: Promise<number>
  readonly transcript: Promise<Transcript>
  readonly #live: LiveTranscriber
  readonly #listening = new AbortController()
  readonly #abandoned = new AbortController()
  #sampleCount = 0

  constructor(
    { captures, microphones, transcription }: TakeParts,
    { microphone, recogniser }: Settings,
    listeners: TakeListeners,
  ) {
    const engine = transcription.engine(recogniser, true)
    this.id = captures.begin()
    const wav = new WavWriter(captures.audioFile(this.id), SAMPLE_RATE)
    this.#live = new LiveTranscriber(engine, this.#abandoned.signal, (text) => {
      this.text = text
      listeners.onChange()
    })
    void this.#live.heardAll.then(() => this.#listening.abort())

    const measure = meter((level) => listeners.onLevel(level))
    const breakDown = (error: unknown): void => {
      this.trouble = [this.trouble, describe(error)].join(' ').trim()
      this.#listening.abort()
      listeners.onBroken()
    }
    const hear = (event: MicrophoneEvent): void => {
      try {
        if (event.type === 'lost') this.trouble ??= t('dictation.deviceLost', { device: event.device })
        else {
          wav.append(event.samples)
          this.#live.push(toFloat(event.samples))
          this.device = event.device
          this.#sampleCount += event.samples.length
          this.hasSound ||= event.samples.some((sample) => Math.abs(sample) > SILENT_SAMPLE)
          measure(event.samples)
        }
        listeners.onChange()
      } catch (error) {
        breakDown(error)
      }
    }
    this.recorded = microphones
      .listen(microphone, this.#listening.signal, hear)
      .catch(breakDown)
      .then(() => {
        this.#live.endInput()
        return wav.close()
      })
    this.transcript = Promise.all([this.#live.result, this.recorded]).then(([segments, duration]) =>
      transcription.transcript(recogniser, segments, duration),
    )
    // A recogniser that fails early must not stop the recording; the failure is met at the end.
    this.transcript.catch(() => {})
  }

  get notice(): string | null {
    const isMuted = !this.hasSound && this.#sampleCount >= SILENCE_NOTICE_SAMPLES
    return this.trouble ?? (isMuted ? t('dictation.silentDevice', { device: this.device ?? '' }) : null)
  }

  release(): void {
    this.#live.release()
    setTimeout(() => this.#listening.abort(), LONGEST_TAIL_MS).unref()
  }

  abandon(): void {
    this.#listening.abort()
    this.#abandoned.abort()
  }
}
