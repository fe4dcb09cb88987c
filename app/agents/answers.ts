import { joined } from '../../native/samples.ts'
import type { Core } from '../core.ts'
import { toFloat } from '../storage/wav.ts'
import { frames, nextPhrase } from '../transcription/phrases.ts'
import { VoiceTrack } from '../transcription/voice-track.ts'

const LONGEST_WAIT = frames(15_000)
const LONGEST_ANSWER_MS = 120_000
const MAX_GAIN = 10

/** An ordinary dictation, shown and cancelled like any other, which a silence ends. */
export async function hearAnswer(
  { dictation, microphones, recognisers, settings }: Core,
  signal: AbortSignal,
): Promise<string> {
  // A dictation that began in the last moment is the user's own, and is not cut short.
  await recognisers.background.pass(signal, async () => {})
  const track = new VoiceTrack(recognisers.voiceDetector(), MAX_GAIN)
  const cutting = { silence: frames(1000 * settings.current.silenceSeconds), preferred: Infinity, longest: Infinity }
  const over = new AbortController()
  const limit = setTimeout(() => over.abort(), LONGEST_ANSWER_MS)
  const until = AbortSignal.any([signal, over.signal])
  const unjudged: Float32Array[] = []
  let judged = Promise.resolve()
  const judge = async (): Promise<void> => {
    track.append(joined(unjudged.splice(0)))
    await track.judge()
    const phrase = nextPhrase(track, 0, cutting)
    if (phrase ? phrase.closed : track.probabilities.length > LONGEST_WAIT) over.abort()
  }
  try {
    const answer = dictation.listen(until)
    microphones
      .listen(until, (event) => {
        if (event.type === 'audio' && unjudged.push(toFloat(event.samples)) === 1)
          judged = judged.then(judge).catch(() => over.abort())
      })
      .catch(() => over.abort())
    return await answer
  } finally {
    clearTimeout(limit)
    over.abort()
  }
}
