import type { MicrophoneEvent } from '../../native/microphone/microphone.process.ts'
import { SAMPLE_RATE } from '../../native/recognition/recogniser.ts'
import type { Captures } from '../captures/captures.ts'
import type { DictationState } from '../contract/dictation-schemas.ts'
import { describe } from '../contract/errors.ts'
import { t } from '../contract/messages.ts'
import type { Transcript } from '../contract/transcript.ts'
import { toFloat, WavWriter } from '../storage/wav.ts'
import type { Listeners } from '../transcription/listeners.ts'
import { LiveTranscriber } from '../transcription/live-transcriber.ts'
import { transcriptOf } from '../transcription/transcriber.ts'
import type { Recognisers, Recognition } from '../transcription/recognisers.ts'
import { meter, type Microphones } from './microphones.ts'

/** Samples no larger than this are a muted device's dither. */
const SILENT_SAMPLE = 2
const CLIPPED_SAMPLE = 32_600
/** This many samples at full scale are more than a knock on the desk. */
const CLIPPING_SAMPLES = 200
const SILENCE_NOTICE_SAMPLES = 2 * SAMPLE_RATE
/** The microphone closes this long after release, even if the recogniser has not said that it may. */
const LONGEST_TAIL_MS = 700
/** Other recognition stays held for this long after the text is known, to leave the paste a core. */
const PASTE_MS = 300

interface TakeParts {
  captures: Captures
  microphones: Microphones
  recognisers: Recognisers
}

export interface TakeListeners {
  onChange(): void
  onLevel(level: number): void
  /** It can record no more: the microphone is gone or the disk is full. */
  onBroken(): void
}

/** One recording: from the microphone to the disk first, once it is kept, and then to the recogniser. */
export class Take {
  /** Of its capture. A take that is never kept has none, and leaves nothing behind. */
  id: string | undefined
  text = ''
  /** Known once audio really arrives. */
  device: string | undefined
  hasSound = false
  /** Its length in seconds, once the file is complete. */
  readonly recorded: Promise<number>
  readonly transcript: Promise<Transcript>
  readonly #captures: Captures
  readonly #live: LiveTranscriber
  readonly #listening = new AbortController()
  readonly #abandoned = new AbortController()
  #hearers: Listeners | undefined
  #trouble: string | null = null
  #unkept: Int16Array[] = []
  #wav: WavWriter | undefined
  #isOver = false
  #sampleCount = 0
  #clippedCount = 0

  /** The model may depend on the window in front, so the audio does not wait for it. `earlier` is what was heard just before. */
  constructor(
    { captures, microphones, recognisers }: TakeParts,
    recognition: Promise<Recognition>,
    earlier: MicrophoneEvent[],
    listeners: TakeListeners,
  ) {
    const { signal } = this.#abandoned
    const hearers = recognition.then((choice) => (this.#hearers = recognisers.listeners(choice, 'dictation', signal)))
    const letGo = recognisers.background.shut()
    this.#captures = captures
    this.#live = new LiveTranscriber(hearers, signal, (text) => {
      this.text = text
      listeners.onChange()
    })
    void this.#live.heardAll.then(() => this.#listening.abort())

    const measure = meter((level) => listeners.onLevel(level))
    const breakDown = (error: unknown): void => {
      this.#trouble = [this.#trouble, describe(error)].join(' ').trim()
      this.#listening.abort()
      listeners.onBroken()
    }
    const hear = (event: MicrophoneEvent): void => {
      try {
        this.#hear(event)
        if (event.type === 'audio') measure(event.samples)
        listeners.onChange()
      } catch (error) {
        breakDown(error)
      }
    }
    for (const event of earlier) this.#hear(event)
    this.recorded = microphones
      .listen(this.#listening.signal, hear)
      .catch(breakDown)
      .then(() => {
        this.#live.endInput()
        this.#isOver = true
        return this.#wav?.close() ?? this.#sampleCount / SAMPLE_RATE
      })
    this.transcript = Promise.all([this.#live.result, this.recorded])
      .then(([transcriber, duration]) => transcriptOf(transcriber, duration))
      .finally(() => setTimeout(letGo, PASTE_MS).unref())
    // A recogniser that fails early must not stop the recording; the failure is met at the end.
    this.transcript.catch(() => {})
  }

  /** What went wrong with the recording itself. */
  get trouble(): string | null {
    return (
      this.#trouble ??
      (this.#clippedCount >= CLIPPING_SAMPLES ? t('dictation.clipping', { device: this.device ?? '' }) : null)
    )
  }

  /** The recogniser that has it now. */
  get engine(): DictationState['engine'] {
    const { name, isRemote = false } = this.#hearers?.current ?? {}
    return name ? { name, isRemote } : undefined
  }

  get notice(): string | null {
    const isMuted = !this.hasSound && this.#sampleCount >= SILENCE_NOTICE_SAMPLES
    return this.trouble ?? (isMuted ? t('dictation.silentDevice', { device: this.device ?? '' }) : null)
  }

  /** Makes it a capture, with all that it has heard so far. */
  keep(): void {
    this.id = this.#captures.begin()
    this.#wav = new WavWriter(this.#captures.audioFile(this.id), SAMPLE_RATE)
    for (const samples of this.#unkept.splice(0)) this.#wav.append(samples)
    if (this.#isOver) this.#wav.close()
  }

  release(): void {
    this.#live.release()
    setTimeout(() => this.#listening.abort(), LONGEST_TAIL_MS).unref()
  }

  abandon(): void {
    this.#listening.abort()
    this.#abandoned.abort()
  }

  #hear(event: MicrophoneEvent): void {
    if (event.type === 'lost') return void (this.#trouble ??= t('dictation.deviceLost', { device: event.device }))
    const { samples, device } = event
    if (this.#wav) this.#wav.append(samples)
    else this.#unkept.push(samples)
    this.#live.push(toFloat(samples))
    this.device = device
    this.#sampleCount += samples.length
    this.#clippedCount += samples.filter((sample) => Math.abs(sample) >= CLIPPED_SAMPLE).length
    this.hasSound ||= samples.some((sample) => Math.abs(sample) > SILENT_SAMPLE)
  }
}
