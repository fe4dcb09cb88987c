import { readFile } from 'node:fs/promises'
import path from 'node:path'
import { Session, type Tensors } from '../onnx/session.ts'
import { Tensor } from '../onnx/tensor.ts'
import { continuation, loopLength } from './draft.ts'
import { SAMPLE_RATE, type Recogniser } from './recogniser.ts'

const START = 1
const END = 2
const MAX_TOKENS_PER_SECOND = 13
const MIN_SAMPLES = SAMPLE_RATE / 4
const SAMPLES_PER_STATE = 384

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

function spell(tokens: number[], vocabulary: Buffer[]): string {
  const pieces = tokens.map((token) => {
    const piece = vocabulary[token] ?? Buffer.alloc(0)
    const tag = /^<(?:0x(\w\w)|.+)>$/.exec(piece.toString())
    return tag ? Buffer.from(tag[1] ?? '', 'hex') : piece
  })
  return Buffer.concat(pieces)
    .toString()
    .replace(/[▁\s]+/g, ' ')
    .trim()
}

/**
 * Greedy decoding that checks a draft many tokens to a pass. The result is what token-by-token
 * decoding gives; a right draft only makes it sooner.
 */
export async function openMoonshine(folder: string, threads: number): Promise<Recogniser> {
  const vocabulary = await readVocabulary(path.join(folder, 'tokens.txt'))
  const encoder = await Session.open(path.join(folder, 'encoder.onnx'), threads)
  const decoder = await Session.open(path.join(folder, 'decoder.onnx'), threads)
  const caches = decoder.inputs.filter((name) => name.startsWith('past_key_values'))
  const textCaches = caches.filter((name) => name.includes('.decoder.'))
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
        for (const name of caches) feed(name, Tensor.of(new Float32Array(), [1, heads, 0, width]))

        const tokens: number[] = []
        const limit = 4 + (samples.length / SAMPLE_RATE) * MAX_TOKENS_PER_SECOND
        while (tokens.length < limit && tokens.at(-1) !== END && loopLength(tokens) === 0) {
          const guesses = continuation(tokens, draft)
          const renewed = tokens.length === 0 ? caches : textCaches
          feed('input_ids', integers([tokens.at(-1) ?? START, ...guesses]))
          feed('use_cache_branch', Tensor.of(Uint8Array.of(tokens.length === 0 ? 0 : 1), [1]))
          const wanted = ['logits', ...renewed.map((name) => name.replace('past_key_values', 'present'))]
          const [logits, ...present] = await decoder.run(feeds, wanted, signal)
          feed('logits', logits!)
          renewed.forEach((name, index) => feed(name, present[index]!))

          const size = logits!.dimensions()[2]!
          for (let position = 0; ; position++) {
            // Moonshine sometimes ends before its first word.
            const token = likeliest(
              logits!.floats(position * size, size),
              surelySpeech && tokens.length === 0 ? END : -1,
            )
            tokens.push(token)
            if (token === guesses[position]) continue
            if (position < guesses.length)
              for (const name of textCaches) feed(name, truncated(feeds[name]!, tokens.length))
            break
          }
        }
        const spoken = tokens.slice(0, tokens.length - loopLength(tokens)).filter((token) => token !== END)
        return { text: spell(spoken, vocabulary), tokens: spoken }
      } finally {
        for (const tensor of Object.values(feeds)) tensor.release()
      }
    },
    release() {
      encoder.release()
      decoder.release()
    },
  }
}
