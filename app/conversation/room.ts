import { SAMPLE_RATE } from '../../native/recognition/recogniser.ts'
import { resampler } from '../../native/resampler.ts'
import { joined, levelOf, quantile } from '../../native/samples.ts'
import { VOICE_RATE } from '../../native/speech/voice.ts'
import type { Core } from '../core.ts'
import { toFloat } from '../storage/wav.ts'
import type { StreamTranscriber } from '../transcription/stream.ts'
import type { Line } from './line.ts'

const OUTPUT_LEAD_SECONDS = 0.12
/** The only rate at which the canceller works. It converts by itself. */
const CANCELLER_RATE = 48_000
const RATES = { sampleRateIn: SAMPLE_RATE, sampleRateOut: SAMPLE_RATE }

const LOUD_REFERENCE = 0.02
const REMEMBERED_BLOCKS = 60
const SILENT_ROOM = 0.001

/** With headphones there is no echo, and the canceller would only blur the start of an interruption. Returns what says whether any is heard. */
function echoWatch(): (heard: Float32Array, reference: Float32Array) => boolean {
  const [playing, quiet]: [number[], number[]] = [[], []]
  return (heard, reference) => {
    const level = levelOf(reference)
    const levels = level > LOUD_REFERENCE ? playing : level === 0 ? quiet : []
    if (levels.push(levelOf(heard)) > REMEMBERED_BLOCKS) levels.shift()
    return (
      playing.length < REMEMBERED_BLOCKS / 3 || quantile(playing, 0.6) > 2 * Math.max(SILENT_ROOM, quantile(quiet, 0.2))
    )
  }
}

export interface Room extends Line {
  /** Feeds it the microphone until the signal ends. */
  listen: (ears: StreamTranscriber, signal: AbortSignal, onOpen: () => void) => Promise<void>
}

/** This machine's loudspeakers and microphone. What the one plays is taken out of what the other hears, by WebRTC's AEC3. */
export function roomOf({ playback, microphones, dictation }: Core, device: string | null): Room {
  const resample = resampler(VOICE_RATE, SAMPLE_RATE)
  let played: Float32Array = new Float32Array()
  async function* noting(blocks: AsyncIterable<Float32Array>): AsyncGenerator<Float32Array> {
    for await (const block of blocks) {
      yield block
      played = joined([played.subarray(-SAMPLE_RATE), resample(block)])
    }
  }
  return {
    lead: OUTPUT_LEAD_SECONDS,
    play: (blocks, signal) => playback.play((until) => noting(blocks(until)), device, signal),
    async listen(ears, signal, onOpen) {
      const { AEC3 } = await (await import('@ennuicastr/webrtcaec3.js')).default()
      const [canceller, failure] = [new AEC3(CANCELLER_RATE, 1, 1), new AbortController()]
      const hearsEcho = echoWatch()
      const waiting: Float32Array[] = []
      let [fed, isOpen] = [Promise.resolve(), false]
      await microphones
        .listen(AbortSignal.any([signal, failure.signal]), (event) => {
          if (event.type !== 'audio') return
          if (!isOpen) onOpen()
          isOpen = true
          const [heard, reference] = [toFloat(event.samples), new Float32Array(event.samples.length)]
          reference.set(played.subarray(0, heard.length))
          played = played.subarray(heard.length)
          canceller.analyze([reference], { sampleRateIn: SAMPLE_RATE })
          const rest = new Float32Array(canceller.processSize([heard], RATES))
          canceller.process([rest], [heard], RATES)
          const kept = hearsEcho(heard, reference) ? rest : heard
          // What is dictated meanwhile is meant for another program.
          if (waiting.push(dictation.isBusy ? kept.fill(0) : kept) === 1)
            fed = fed.then(() => ears.feed(joined(waiting.splice(0)))).catch((error: unknown) => failure.abort(error))
        })
        .finally(() => canceller.free())
      if (!signal.aborted) failure.signal.throwIfAborted()
    },
  }
}
