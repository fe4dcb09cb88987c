import { SAMPLE_RATE, type Hypothesis, type Utterance } from '../../native/recognition/recogniser.ts'
import { wavOf } from '../storage/wav.ts'
import { frames, WINDOWS, type Cutting } from '../transcription/phrases.ts'
import type { Listener, Pace } from '../transcription/listeners.ts'
import type { Adapter, Attempt, Heard, Hints } from './adapter.ts'
import type { Connection } from './connection.ts'
import { LiveStream } from './live-stream.ts'

/** Two minutes are 4 MB, under every provider's limit. */
const LONG = { shortest: frames(60_000), preferred: frames(100_000), longest: frames(120_000) }
const RECORDINGS: Cutting = { ...LONG, silence: frames(10_000) }
/** After this many in one phrase, the next engine has it. */
const MOST_DROPS = 2

const hypothesisOf = (heard: Heard): Hypothesis => ({ ...heard, tokens: [] })
const secondsOf = ({ samples }: Utterance): number => samples.length / SAMPLE_RATE

/** A request for each phrase. A guess would be paid for like any other, so none is made. */
function byRequests(
  provider: Connection,
  transcribe: NonNullable<Adapter['transcribe']>,
  pace: Pace,
  hints: Hints,
): Omit<Listener, 'id' | 'name'> {
  const { adapter, stored } = provider
  const isTimed = adapter.timesWords?.(stored.models.recognition!, hints)
  return {
    lanes: () => stored.atOnce,
    cutting: (asked) => (pace !== 'recording' ? asked : isTimed ? RECORDINGS : WINDOWS),
    recognise: async () => hypothesisOf({ text: '' }),
    async settle(utterance, signal) {
      const [wav, seconds] = [wavOf(utterance.samples, SAMPLE_RATE), secondsOf(utterance)]
      const heard = await provider.send(
        { ability: 'recognition', signal, isAwaited: pace !== 'recording', audioSeconds: seconds },
        (attempt) => transcribe(attempt, wav, utterance),
      )
      provider.count({ seconds })
      return hypothesisOf(heard)
    },
  }
}

/** A WebSocket for each phrase, fed as it is spoken. If it breaks, another is sent the phrase from its start. */
function byStreams(
  provider: Connection,
  listen: NonNullable<Adapter['listen']>,
  pace: Pace,
  over: AbortSignal,
): Omit<Listener, 'id' | 'name'> {
  let current: { stream: LiveStream; at: number | undefined } | undefined
  let drops = 0
  /** Kept, since nobody may be waiting any more for the guess that met it. */
  let failure: unknown
  const close = (): void => {
    current?.stream.close()
    current = undefined
  }
  over.addEventListener('abort', close)
  const usable = ({ at, samples }: Utterance): LiveStream | undefined =>
    current && current.at === at && !current.stream.fault && current.stream.sent <= samples.length
      ? current.stream
      : undefined
  const extend = (stream: LiveStream, { samples }: Utterance): LiveStream => {
    if (samples.length > stream.sent) provider.count({ seconds: (samples.length - stream.sent) / SAMPLE_RATE })
    stream.extend(samples)
    return stream
  }
  async function connect(attempt: Attempt, utterance: Utterance): Promise<LiveStream> {
    const { fault } = current?.stream ?? {}
    if (fault && (!fault.isPassing || ++drops > MOST_DROPS)) throw fault
    close()
    const stream = new LiveStream(listen(attempt, utterance), attempt.key)
    await stream.opened(attempt.signal).catch((error: unknown) => (stream.close(), Promise.reject(error)))
    current = { stream, at: utterance.at }
    return stream
  }
  const sending = { ability: 'recognition', isAwaited: pace !== 'recording' } as const
  return {
    lanes: () => 1,
    cutting: (asked) => (pace === 'recording' ? RECORDINGS : pace === 'dictation' ? { ...asked, ...LONG } : asked),
    async recognise(utterance) {
      if (failure) throw failure
      // A guess is often dropped for a newer one, which must not start the handshake over.
      const stream =
        (!provider.objection() && usable(utterance)) ||
        (await provider
          .send({ ...sending, signal: over }, (attempt) => connect(attempt, utterance))
          .catch((error: unknown) => Promise.reject<LiveStream>((failure = error))))
      return hypothesisOf(extend(stream, utterance).soFar)
    },
    async settle(utterance, signal) {
      if (failure) throw failure
      const heard = await provider.send({ ...sending, signal }, async (attempt) => {
        const stream = extend(usable(utterance) ?? (await connect(attempt, utterance)), utterance)
        return stream.finish(attempt.signal, attempt.alive).finally(close)
      })
      drops = 0
      return hypothesisOf(heard)
    },
    close,
  }
}

/** A provider as a recogniser, until `over`. */
export function hearing(provider: Connection, pace: Pace, hints: Hints, over: AbortSignal): Listener {
  const { transcribe, listen } = provider.adapter
  return {
    id: provider.label('recognition'),
    name: provider.name,
    isRemote: true,
    ...(transcribe && (!listen || pace === 'recording' || hints.translate)
      ? byRequests(provider, transcribe, pace, hints)
      : byStreams(provider, listen!, pace, over)),
  }
}
