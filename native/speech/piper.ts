import { readFile } from 'node:fs/promises'
import path from 'node:path'
import { Session } from '../onnx/session.ts'
import { Tensor } from '../onnx/tensor.ts'
import { joined } from '../samples.ts'
import { THREADS } from '../threads.ts'
import { openTts, resampler } from './sherpa.ts'
import { VOICE_RATE, type Synthesiser, type VoiceModel } from './voice.ts'

const [CHANNELS, HOP] = [192, 256]
/** In frames of 12 ms: the opening, and what is decoded on each side of a cut so that the parts meet. */
const [OPENING, CONTEXT] = [26, 10]
/** A shorter part would spend too much on its context. */
const SHORTEST_PART = 120

/**
 * Piper in two halves. The first lays a whole line out in frames, and is quick; the second turns
 * frames into sound, and can do the opening alone. So the first sound comes early without a cut in the melody.
 */
export async function openPiper({ folder, pronunciation }: VoiceModel): Promise<Synthesiser> {
  const file = (name: string): string => path.join(folder, name)
  const { sampleRate, scales }: { sampleRate: number; scales: number[] } = JSON.parse(
    await readFile(file('voice.json'), 'utf8'),
  )
  const spell = await openTts(
    { vits: { model: file('speller.onnx'), tokens: file('tokens.txt'), dataDir: pronunciation } },
    1,
  )
  // A second thread makes this model a fifth quicker; a second part beside the first, twice as quick.
  const open = (name: string): Promise<Session> => Session.open(file(name), 1)
  const [layout, sound] = await Promise.all([open('layout.onnx'), open('sound.onnx')])

  return async ({ text }, signal, onOpening) => {
    const tokens = (await spell(text, {})).samples
    if (tokens.length === 0) return tokens
    const feeds = {
      input: Tensor.of(BigInt64Array.from(tokens, BigInt), [1, tokens.length]),
      input_lengths: Tensor.of(BigInt64Array.of(BigInt(tokens.length)), [1]),
      scales: Tensor.of(Float32Array.from(scales), [3]),
    }
    const frames = await layout.floats(feeds, signal)
    const length = frames.length / CHANNELS
    const decode = async (from: number, to: number): Promise<Float32Array> => {
      const [start, end] = [Math.max(0, from - CONTEXT), Math.min(length, to + CONTEXT)]
      const rows = Array.from({ length: CHANNELS }, (_, row) =>
        frames.subarray(row * length + start, row * length + end),
      )
      const [latent, mask] = sound.inputs as [string, string]
      const part = {
        [latent]: Tensor.of(joined(rows), [1, CHANNELS, end - start]),
        [mask]: Tensor.of(new Float32Array(end - start).fill(1), [1, 1, end - start]),
      }
      return (await sound.floats(part, signal)).slice((from - start) * HOP, (to - start + 1) * HOP)
    }
    const first = onOpening && length >= 2 * OPENING ? OPENING : 0
    const count = Math.max(1, Math.min(THREADS, Math.floor((length - first) / SHORTEST_PART)))
    const ends = Array.from({ length: count }, (_, part) => first + Math.round(((part + 1) * (length - first)) / count))
    const cuts = [0, ...(first ? [first] : []), ...ends]
    const parts = cuts.slice(1).map((end, index) => decode(cuts[index]!, end))
    void Promise.allSettled(parts)

    const resampling = resampler(sampleRate, VOICE_RATE)
    const speech: Float32Array[] = []
    let overlap: Float32Array = new Float32Array()
    for (const [index, decoding] of parts.entries()) {
      const part = await decoding
      // One frame is in both, to fade from the one to the other.
      for (const [at, before] of overlap.entries()) part[at]! += (1 - at / HOP) * (before - part[at]!)
      const isLast = index === parts.length - 1
      overlap = part.subarray(-HOP)
      speech.push(isLast ? resampling.flush(part) : resampling.resample(part.slice(0, -HOP)))
      if (index === 0 && first) onOpening?.(speech[0]!)
    }
    return joined(speech)
  }
}
