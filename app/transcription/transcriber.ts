import { FRAME, SAMPLE_RATE, type Hypothesis, type Utterance } from '../../native/recognition/recogniser.ts'
import { joined } from '../../native/samples.ts'
import { clock } from '../contract/format.ts'
import { t } from '../contract/messages.ts'
import { joinTexts, runsOf, segmentOf, type Segment, type Transcript, type Word } from '../contract/transcript.ts'
import { detectLanguage } from '../refine/rules/detect.ts'
import { frames, nextPhrase, PADDING, VOICED, type Cutting, type Phrase } from './phrases.ts'
import { continueWith, wordingAtCut } from './stitch.ts'
import { VoiceTrack } from './voice-track.ts'

const SURELY_SPEECH = frames(700)
/** A model this unsure of a whole phrase is making words out of music or noise. */
const INVENTED = 0.3
/** A sentence that ends this far into a segment ends the segment. */
const SHORTEST_SEGMENT_SECONDS = 3

export interface Engine {
  /** That of the final text. */
  model: string
  /** As far as it is known by now. */
  language: string | undefined
  /** It takes as long for a second as for thirty. */
  hearsWindows: boolean
  /** Remembers its state from call to call. */
  detectVoice(samples: Float32Array): Promise<number[]>
  recognise: (utterance: Utterance, signal: AbortSignal) => Promise<Hypothesis>
  /** A second, better model, which has the last word on each phrase. */
  settle?: Engine['recognise'] | undefined
}

/** A decode of a phrase that was still open. */
export interface Guess extends Hypothesis {
  start: number
  end: number
}

const seconds = (frame: number): number => (frame * FRAME) / SAMPLE_RATE
const round = (value: number): number => Math.round(value * 1000) / 1000

const isInvented = ({ words = [] }: Hypothesis): boolean =>
  words.length > 0 && words.reduce((sum, { confidence = 1 }) => sum + confidence, 0) / words.length < INVENTED

/** Voice activity in front of a recogniser: audio of any length goes in, and phrases of text come out. */
export class Transcriber {
  /** Audio can be taken before it is known; nothing is decoded until then. */
  engine!: Engine
  readonly track: VoiceTrack
  readonly segments: Segment[] = []
  /** The times of plain speech that gave no words. */
  readonly missed: number[] = []
  guess: Guess | undefined
  readonly #cutting: Cutting
  readonly #offset: number
  #from = 0
  #nextWord: string | undefined

  constructor(engine: Engine | Promise<Engine>, cutting: Cutting, maxGain: number, offset = 0) {
    const known = Promise.resolve(engine).then((chosen) => (this.engine = chosen))
    known.catch(() => {})
    this.#cutting = cutting
    this.#offset = offset
    this.track = new VoiceTrack(async (samples) => (await known).detectVoice(samples), maxGain)
  }

  /** The settled text, and the best guess at the rest. */
  get text(): string {
    const open = this.guess && this.guess.start >= this.#from ? continueWith(this.guess.text, this.#nextWord) : ''
    return joinTexts([...this.segments, { text: open }])
  }

  /** The time up to which all is settled. */
  get position(): number {
    return this.#offset + seconds(this.#from)
  }

  phrase(): Phrase | undefined {
    const phrase = nextPhrase(this.track, this.#from, this.#cutting)
    if (!phrase) this.#advance(Math.max(this.#from, this.track.probabilities.length - 2 * PADDING))
    return phrase
  }

  async decode(phrase: Phrase, signal: AbortSignal, recognise = this.engine.recognise): Promise<Guess> {
    const { start, end } = phrase
    const draft = recognise === this.engine.recognise ? this.guess?.tokens : undefined
    return {
      ...(await recognise(
        { samples: this.track.audio(start, end), draft, surelySpeech: this.#isSurelySpeech(phrase) },
        signal,
      )),
      start,
      end,
    }
  }

  /** Settles a phrase's text. Pass `covering` when a guess already covers it. */
  async commit(phrase: Phrase, signal: AbortSignal, covering?: Guess): Promise<void> {
    const { settle } = this.engine
    let alone: Hypothesis = (!settle && covering) || (await this.decode(phrase, signal, settle))
    if (!alone.text && this.#isSurelySpeech(phrase)) {
      const samples = joined([this.track.audio(phrase.start, phrase.end), new Float32Array(SAMPLE_RATE)])
      alone = await (settle ?? this.engine.recognise)({ samples, surelySpeech: true }, signal)
      if (!alone.text) this.missed.push(this.#offset + seconds(phrase.voiceStart))
    }
    const across = this.guess?.start === phrase.start && this.guess.end > phrase.end ? this.guess : undefined
    const { length, nextWord } = wordingAtCut(alone.text, (!settle && across?.text) || '')
    const heard = length
      ? { ...across!, text: across!.text.split(' ').slice(0, length).join(' '), words: across!.words?.slice(0, length) }
      : alone
    if (/[\p{L}\p{N}]/u.test(heard.text) && !isInvented(heard)) this.segments.push(...this.segmentsOf(heard, phrase))
    this.#nextWord = nextWord
    this.guess = across
    this.#advance(phrase.end)
  }

  /** For recordings: takes audio and settles every phrase that it closes, or all of them at the `last` block. */
  async feed(samples: Float32Array, signal: AbortSignal, last = false): Promise<void> {
    this.track.append(samples)
    if (last) this.track.seal()
    await this.track.judge()
    for (let phrase = this.phrase(); phrase && (phrase.closed || last); phrase = this.phrase())
      await this.commit(phrase, signal)
  }

  #isSurelySpeech({ start, end }: Phrase): boolean {
    return (
      this.track.probabilities.slice(start, end).filter((probability) => probability >= VOICED).length >= SURELY_SPEECH
    )
  }

  segmentsOf({ text, words }: Hypothesis, { start, end, voiceStart, voiceEnd }: Phrase): Segment[] {
    const at = (frame: number, after = 0): number =>
      round(this.#offset + Math.min(seconds(end), seconds(frame) + after))
    if (!words) return [{ start: at(voiceStart), end: at(voiceEnd), text: continueWith(text, this.#nextWord) }]
    const placed = words.map((word, index): Word => ({
      start: at(start, word.start),
      end: at(start, word.end),
      text: index === 0 ? continueWith(word.text, this.#nextWord) : word.text,
      ...(word.confidence !== undefined && { confidence: Math.round(word.confidence * 100) / 100 }),
    }))
    const endsSegment = (before: Word, _: Word, run: Word[]): boolean =>
      /[.!?。！？]$/.test(before.text) &&
      !/^\p{Lu}\p{Ll}{0,2}\.$/u.test(before.text) &&
      before.end - run[0]!.start >= SHORTEST_SEGMENT_SECONDS
    return runsOf(placed, endsSegment).map((run) => segmentOf(run, undefined))
  }

  #advance(frame: number): void {
    this.#from = frame
    this.track.forget(frame)
  }
}

export function transcriptOf({ engine, segments, missed }: Transcriber, duration: number): Transcript {
  // The last frame is filled up with silence, so a time can lie just past the end.
  const within = <T extends Word>(item: T): T => ({
    ...item,
    start: Math.min(item.start, round(duration)),
    end: Math.min(item.end, round(duration)),
  })
  return {
    text: joinTexts(segments),
    language: engine.language ?? detectLanguage(joinTexts(segments)) ?? 'und',
    duration: round(duration),
    model: engine.model,
    segments: segments.map((segment, index) =>
      index < segments.length - 1
        ? segment
        : { ...within(segment), ...(segment.words && { words: segment.words.map(within) }) },
    ),
    ...(missed.length > 0 && { notice: t('captures.missed', { times: missed.slice(0, 5).map(clock).join(', ') }) }),
  }
}
