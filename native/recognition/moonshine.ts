import { readFile } from 'node:fs/promises'
import path from 'node:path'
import { Session, type Tensors } from '../onnx/session.ts'
import { Tensor } from '../onnx/tensor.ts'
import { align } from './alignment.ts'
import { continuation, loopLength } from './draft.ts'
import { SAMPLE_RATE, type Recogniser, type RecogniserModel } from './recogniser.ts'
import { hypothesisOf } from './words.ts'

const START = 1
const END = 2
const MAX_TOKENS_PER_SECOND = 13
const MIN_SAMPLES = SAMPLE_RATE / 4
const SAMPLES_PER_STATE = 384
/** The attention turns to a token this long before its sound. */
const LEAD_SECONDS = 0.05

function integers(values: number[]): Tensor {
  return Tensor.of(BigInt64Array.from(values, BigInt), [1, values.length])
}

function ones(length: number): Tensor {
  return Tensor.of(new BigInt64Array(length).fill(1n), [1, length])
}

function likeliest(logits: Float32Array, except = -1): number {
  let best = 0
  for (let token = 1; token < logits.length; token++)
    if (logits[token]! > logits[best]! && token !== except) best = token
  return best
}

function probabilityOf(token: number, logits: Float32Array): number {
  const own = logits[token]!
  let sum = 0
  for (let other = 0; other < logits.length; other++)
    if (logits[other]! > own - 10) sum += Math.exp(logits[other]! - own)
  return 1 / sum
}

/** Where one position looks, summed over the heads. */
function gaze(attention: Tensor, position: number): Float32Array {
  const [, heads = 0, positions = 0, states = 0] = attention.dimensions()
  const sum = new Float32Array(states)
  for (let head = 0; head < heads; head++)
    attention.floats((head * positions + position) * states, states).forEach((weight, state) => (sum[state]! += weight))
  return sum
}

/** Forgets the positions of a key or value cache that followed a wrong guess. */
function truncated(cache: Tensor, positions: number): Tensor {
  const [, heads = 0, length = 0, width = 0] = cache.dimensions()
  const kept = new Float32Array(heads * positions * width)
  for (let head = 0; head < heads; head++) {
    kept.set(cache.floats(head * length * width, positions * width), head * positions * width)
  }
  return Tensor.of(kept, [1, heads, positions, width])
}

async function readVocabulary(file: string): Promise<Buffer[]> {
  const vocabulary: Buffer[] = []
  for (const line of (await readFile(file, 'utf8')).split('\n')) {
    const [encoded = '', id] = line.split(/\s+/)
    if (id) vocabulary[Number(id)] = Buffer.from(encoded, 'base64')
  }
  return vocabulary
}

function bytesOf(piece: Buffer = Buffer.alloc(0)): Buffer {
  const tag = /^<(?:0x(\w\w)|.+)>$/.exec(piece.toString())
  return tag ? Buffer.from(tag[1] ?? '', 'hex') : piece
}

/**
 * Greedy decoding that checks a draft many tokens to a pass. The result is what token-by-token
 * decoding gives, but for rounding; a right draft only makes it sooner.
 */
export async function openMoonshine({ folder }: RecogniserModel, threads: number): Promise<Recogniser> {
  const open = (name: string): Promise<Session> => Session.open(path.join(folder, `${name}.onnx`), threads)
  const [encoder, memory, decoder, vocabulary] = await Promise.all([
    open('encoder'),
    open('memory'),
    open('decoder'),
    readVocabulary(path.join(folder, 'tokens.txt')),
  ])
  const caches = decoder.inputs.filter((name) => name.includes('.decoder.'))
  const wanted = ['logits', 'attention', ...caches.map((name) => name.replace('past_key_values', 'present'))]
  const [, heads = 0, , width = 0] = decoder.inputShape(caches[0]!)

  return {
    async recognise({ samples: audio, draft = [], surelySpeech }, signal) {
      const samples = new Float32Array(Math.max(audio.length, MIN_SAMPLES))
      samples.set(audio)
      const feeds: Tensors = {}
      const feed = (name: string, tensor: Tensor): void => {
        feeds[name]?.release()
        feeds[name] = tensor
      }
      try {
        feed('input_values', Tensor.of(samples, [1, samples.length]))
        if (encoder.inputs.includes('attention_mask')) feed('attention_mask', ones(samples.length))
        const [states] = await encoder.run(feeds, encoder.outputs.slice(0, 1), signal)
        feed('encoder_hidden_states', states!)
        if (decoder.inputs.includes('encoder_attention_mask')) {
          feed('encoder_attention_mask', ones(states!.dimensions()[1]! * SAMPLES_PER_STATE))
        }
        for (const [index, tensor] of (await memory.run(feeds, memory.outputs, signal)).entries())
          feed(memory.outputs[index]!.replace('present', 'past_key_values'), tensor)
        for (const name of caches) feed(name, Tensor.of(new Float32Array(), [1, heads, 0, width]))

        const tokens: number[] = []
        const steps: { gaze: Float32Array; confidence: number }[] = []
        const limit = 4 + (samples.length / SAMPLE_RATE) * MAX_TOKENS_PER_SECOND
        while (tokens.length < limit && tokens.at(-1) !== END && loopLength(tokens) === 0) {
          const guesses = continuation(tokens, draft)
          feed('input_ids', integers([tokens.at(-1) ?? START, ...guesses]))
          const [logits, attention, ...present] = await decoder.run(feeds, wanted, signal)
          feed('logits', logits!)
          feed('attention', attention!)
          caches.forEach((name, index) => feed(name, present[index]!))

          const size = logits!.dimensions()[2]!
          for (let position = 0; ; position++) {
            const scores = logits!.floats(position * size, size)
            // Moonshine sometimes ends before its first word.
            const token = likeliest(scores, surelySpeech && tokens.length === 0 ? END : -1)
            tokens.push(token)
            steps.push({ gaze: gaze(attention!, position), confidence: probabilityOf(token, scores) })
            if (token === guesses[position]) continue
            if (position < guesses.length) for (const name of caches) feed(name, truncated(feeds[name]!, tokens.length))
            break
          }
        }
        const spoken = tokens.slice(0, tokens.length - loopLength(tokens)).filter((token) => token !== END)
        const starts = align(steps.map((step) => step.gaze)).map(
          (state) => state && (state * SAMPLES_PER_STATE) / SAMPLE_RATE + LEAD_SECONDS,
        )
        // The end mark looks at nothing in particular, so the last token is given the rest and trimmed to its sound.
        const pieces = spoken.map((token, index) => ({
          bytes: bytesOf(vocabulary[token]),
          start: starts[index]!,
          end: index + 1 < spoken.length ? starts[index + 1]! : Infinity,
          confidence: steps[index]!.confidence,
        }))
        return { ...hypothesisOf(pieces, audio), tokens: spoken }
      } finally {
        for (const tensor of Object.values(feeds)) tensor.release()
      }
    },
    release() {
      for (const session of [encoder, memory, decoder]) session.release()
    },
  }
}
