import type { Turn } from '../contract/pipeline-contract.ts'
import type { Voice } from '../contract/speech-schemas.ts'
import { joinTexts, splitWords, type Segment } from '../contract/transcript.ts'
import type { Core } from '../core.ts'
import { lettersOf } from '../refine/vocabulary/sound-alikes.ts'
import type { StreamEvent, Streaming } from '../transcription/stream.ts'
import type { Line } from './line.ts'
import { replyTo, type Mind } from './replies.ts'
import { Utterance } from './utterance.ts'

/** A reply is begun at the short pause, and is heard only if the long one follows. */
export const TURN_TAKING: Streaming = { endpointMs: 200, pauseMs: 700, partials: true }
/** Shorter sounds over a reply are a cough, an "mm" or its own echo, unless they are one of these words. */
const LEAST_INTERRUPTION_SECONDS = 0.6
const HALT = /^\W*(stop|wait|no|hold on|enough|quiet)\b/i
/** So many in one reply mean that it hears itself, and from then on only words stop it. */
const FALSE_ALARMS = 2
const KEPT_TURNS = 500

export type Happening =
  | { type: 'userSpeaking' | 'thinking' | 'over' }
  | { type: 'partial' | 'clause'; text: string }
  | { type: 'turn'; turn: Turn }
  | { type: 'problem'; error: unknown }

interface Reply {
  utterance: Utterance
  stop: AbortController
  /** Lets it be heard. */
  release: () => void
  isReleased: boolean
  falseAlarms: number
  stirs: number
}

/** Takes turns with a person: listens, replies, and gives way. It knows nothing of where the audio comes from. */
export class Conversation {
  readonly turns: Turn[] = []
  voice: Voice
  mind: Mind
  isUserSpeaking = false
  readonly #core: Core
  readonly #line: Line
  readonly #signal: AbortSignal
  readonly #tell: (happening: Happening) => void
  readonly #queued: string[] = []
  /** Of the turn that is not yet over. */
  #said = ''
  #reply: Reply | undefined
  /** The reply that the present sound began over. */
  #spokenOver: Reply | undefined

  constructor(
    core: Core,
    { line, voice, mind }: { line: Line; voice: Voice; mind: Mind },
    signal: AbortSignal,
    tell: (happening: Happening) => void,
  ) {
    this.#core = core
    this.#line = line
    this.voice = voice
    this.mind = mind
    this.#signal = signal
    this.#tell = tell
  }

  get isReplying(): boolean {
    return this.#reply !== undefined
  }

  hear(event: StreamEvent): void {
    const over = this.#spokenOver
    if (event.type === 'pause') return this.#endTurn()
    if (!('segments' in event)) {
      const reply = this.#reply
      this.isUserSpeaking = true
      this.#spokenOver = reply?.utterance.hasBegun ? reply : undefined
      if (!reply?.isReleased) this.#interrupt()
      return reply && reply.falseAlarms >= FALSE_ALARMS ? undefined : this.#giveWay()
    }
    const { segments, cause } = event
    const text = over && isNoise(segments, over.utterance.shown) ? '' : joinTexts(segments)
    if (event.type === 'partial') {
      if (text && over && over.falseAlarms >= FALSE_ALARMS) this.#giveWay()
      return text ? this.#tell({ type: 'partial', text: joinTexts([{ text: this.#said }, { text }]) }) : undefined
    }
    this.isUserSpeaking = cause === 'length'
    if (text) this.#interrupt()
    else if (this.#reply) {
      this.#reply.falseAlarms += Number(over !== undefined)
      this.#reply.utterance.resume()
    }
    this.#said = joinTexts([{ text: this.#said }, { text }])
    if (text) this.#tell({ type: 'partial', text: this.#said })
    if (this.#said && !this.isUserSpeaking && !this.#reply) this.#begin()
    if (cause === 'asked') this.#endTurn()
  }

  /** It holds its breath at the first sound, some time before that is known to be speech. */
  stir(isStirring: boolean): void {
    const reply = this.#reply
    if (!reply?.utterance.hasBegun || this.isUserSpeaking) return
    if (!isStirring) reply.utterance.resume()
    else if (reply.stirs++ < FALSE_ALARMS) reply.utterance.pause()
  }

  /** A whole turn of the user's. */
  type(text: string): void {
    this.#interrupt()
    this.#said = joinTexts([{ text: this.#said }, { text }])
    this.#begin()
    this.#endTurn()
  }

  /** Words of its own, after those that it is saying or in their place. */
  say(text: string, interrupts = false): void {
    if (interrupts) this.#interrupt()
    if (this.#reply) return void (this.#queued.length < KEPT_TURNS && this.#queued.push(text))
    this.#begin(text).release()
  }

  #giveWay(): void {
    this.#reply?.utterance.pause()
    this.#tell({ type: 'userSpeaking' })
  }

  #endTurn(): void {
    if (!this.#said || !this.#reply || this.#reply.isReleased) return
    this.#remember({ role: 'user', text: this.#said })
    this.#said = ''
    this.#tell({ type: 'thinking' })
    this.#reply.release()
  }

  #begin(fixed?: string): Reply {
    const stop = new AbortController()
    const signal = AbortSignal.any([this.#signal, stop.signal])
    let release = (): void => {}
    const released = new Promise<void>((resolve) => (release = resolve))
    const text =
      fixed ?? replyTo(this.#core, this.mind, [...this.turns, { role: 'user', text: this.#said }], released, signal)
    const reply: Reply = {
      stop,
      utterance: new Utterance(this.#core, this.voice, text, signal),
      isReleased: false,
      falseAlarms: 0,
      stirs: 0,
      release: () => ((reply.isReleased = true), release()),
    }
    void released
      .then(() => reply.utterance.play(this.#line, (clause) => this.#tell({ type: 'clause', text: clause })))
      .catch((error: unknown) => signal.aborted || this.#tell({ type: 'problem', error }))
      .then(() => {
        if (reply !== this.#reply || signal.aborted) return
        this.#interrupt()
        const next = this.#queued.shift()
        if (next) this.say(next)
      })
    return (this.#reply = reply)
  }

  /** Ends the reply where it is. The history keeps only what was heard. */
  #interrupt(): void {
    const reply = this.#reply
    if (!reply) return
    const { heard } = reply.utterance
    this.#reply = undefined
    reply.stop.abort()
    if (heard) this.#remember({ role: 'assistant', text: heard })
    if (reply.isReleased) this.#tell({ type: 'over' })
  }

  #remember(turn: Turn): void {
    if (this.turns.push(turn) > KEPT_TURNS) this.turns.shift()
    this.#tell({ type: 'turn', turn })
  }
}

/** For sound that came while a reply was being spoken. An echo has the reply's words in the reply's order. */
export function isNoise(segments: Segment[], spoken: string): boolean {
  const text = joinTexts(segments)
  const [heard = [], own = []] = [text, spoken].map((each) => splitWords(each).map(lettersOf))
  const pairs = new Set(own.map((word, index) => `${own[index - 1]} ${word}`))
  const echoed = heard.filter(
    (word, index) => pairs.has(`${heard[index - 1]} ${word}`) || pairs.has(`${word} ${heard[index + 1]}`),
  )
  const isShort =
    heard.length <= 2 && (segments.at(-1)?.end ?? 0) - (segments[0]?.start ?? 0) < LEAST_INTERRUPTION_SECONDS
  return (
    echoed.length > 0.6 * heard.length ||
    ((isShort || (heard.length === 1 && own.includes(heard[0]!))) && !HALT.test(text))
  )
}
