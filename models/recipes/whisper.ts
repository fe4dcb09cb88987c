import { readFile, rename, writeFile } from 'node:fs/promises'
import path from 'node:path'
import { filesIn } from '../installed.ts'
import { bandEdges, BINS, melWeight } from './mel.ts'

const GGML_MAGIC = 0x67676d6c
const HEAD_WIDTH = 64

interface Variable {
  shape: number[]
  /** In half precision. */
  data: Buffer
}

const integers = (...values: number[]): Buffer => Buffer.from(Int32Array.from(values).buffer)

/** CTranslate2's format 6. */
function readVariables(file: Buffer): Map<string, Variable> {
  let at = 4
  const number = (bytes: number): number => file.readUIntLE((at += bytes) - bytes, bytes)
  const take = (length: number): Buffer => file.subarray(at, (at += length))
  const text = (): string => take(number(2)).toString().slice(0, -1)
  text()
  number(4)
  return new Map(
    Array.from({ length: number(4) }, () => {
      const name = text()
      const shape = Array.from({ length: number(1) }, () => number(4))
      number(1)
      return [name, { shape, data: take(number(4)) }]
    }),
  )
}

/** GPT-2 writes each byte as a printable character. */
function tokenBytes(vocabulary: string): Buffer[] {
  const bytes = Array.from({ length: 256 }, (_, byte) => byte)
  const hidden = bytes.filter((byte) => byte <= 32 || (byte >= 127 && byte <= 160) || byte === 173)
  const lines = vocabulary.split('\n')
  return lines
    .slice(0, lines.indexOf('<|endoftext|>'))
    .map((line) =>
      Buffer.from(Array.from(line, (letter) => hidden[letter.charCodeAt(0) - 256] ?? letter.charCodeAt(0))),
    )
}

function tensor(name: string, { shape, data }: Variable): Buffer {
  const dimensions = /conv\d\.bias/.test(name) ? [...shape, 1] : shape
  const isSingle = shape.length < 2 || name.includes('positional')
  const view = new DataView(data.buffer, data.byteOffset, data.length)
  const values = isSingle
    ? Buffer.from(new Float32Array(data.length / 2).map((_, index) => view.getFloat16(2 * index, true)).buffer)
    : data
  return Buffer.concat([
    integers(dimensions.length, name.length, Number(!isSingle), ...dimensions.toReversed()),
    Buffer.from(name),
    values,
  ])
}

function* tensors(variables: Map<string, Variable>, side: string, layers: number): Generator<Buffer> {
  /** Query, key and value are stored as one; this takes one of `parts`. */
  const get = (name: string, part = 0, parts = 1): Variable => {
    const {
      shape: [rows = 0, ...rest],
      data,
    } = variables.get(`${side}/${name}`)!
    return {
      shape: [rows / parts, ...rest],
      data: data.subarray((part * data.length) / parts, ((part + 1) * data.length) / parts),
    }
  }
  function* layer(to: string, from: string, part?: number, parts?: number): Generator<Buffer> {
    const [weight, bias] = from.endsWith('layer_norm') ? ['gamma', 'beta'] : ['weight', 'bias']
    yield tensor(`${side}.${to}.weight`, get(`${from}/${weight}`, part, parts))
    if (!to.endsWith('key')) yield tensor(`${side}.${to}.bias`, get(`${from}/${bias}`, part, parts))
  }
  yield tensor(`${side}.positional_embedding`, get('position_encodings/encodings'))
  yield* layer(side === 'encoder' ? 'ln_post' : 'ln', 'layer_norm')
  if (side === 'encoder') for (const name of ['conv1', 'conv2']) yield* layer(name, name)
  else yield tensor('decoder.token_embedding.weight', get('embeddings/weight'))
  for (let index = 0; index < layers; index++) {
    const [to, from] = [`blocks.${index}`, `layer_${index}`]
    for (const [part, name] of ['query', 'key', 'value'].entries())
      yield* layer(`${to}.attn.${name}`, `${from}/self_attention/linear_0`, part, 3)
    yield* layer(`${to}.attn.out`, `${from}/self_attention/linear_1`)
    yield* layer(`${to}.attn_ln`, `${from}/self_attention/layer_norm`)
    yield* layer(`${to}.mlp_ln`, `${from}/ffn/layer_norm`)
    for (const step of [0, 1]) yield* layer(`${to}.mlp.${2 * step}`, `${from}/ffn/linear_${step}`)
    if (side === 'encoder') continue
    yield* layer(`${to}.cross_attn.query`, `${from}/attention/linear_0`)
    for (const [part, name] of ['key', 'value'].entries())
      yield* layer(`${to}.cross_attn.${name}`, `${from}/attention/linear_1`, part, 2)
    yield* layer(`${to}.cross_attn.out`, `${from}/attention/linear_2`)
    yield* layer(`${to}.cross_attn_ln`, `${from}/attention/layer_norm`)
  }
}

/** The starter comes as CTranslate2 files in parts, and is rewritten for whisper.cpp. Upstream's file is taken as it is. */
export async function prepareWhisper(raw: string, ready: string): Promise<void> {
  const names = (await filesIn(raw)).sort()
  const target = path.join(ready, 'model.bin')
  const whole = names.find((name) => name.startsWith('ggml'))
  if (whole) return rename(path.join(raw, whole), target)

  const parts = names.filter((name) => name !== 'vocabulary.txt')
  const variables = readVariables(Buffer.concat(await Promise.all(parts.map((name) => readFile(path.join(raw, name))))))
  const tokens = tokenBytes(await readFile(path.join(raw, 'vocabulary.txt'), 'utf8'))
  const shapeOf = (name: string): number[] => variables.get(name)!.shape
  const [width = 0, bands = 0] = shapeOf('encoder/conv1/weight')
  const layers = (side: string): number =>
    [...variables.keys()].filter((name) => name.startsWith(side) && name.endsWith('ffn/linear_0/weight')).length
  const sizes = (side: string): number[] => [
    shapeOf(`${side}/position_encodings/encodings`)[0]!,
    width,
    width / HEAD_WIDTH,
    layers(side),
  ]
  const edges = bandEdges(bands)
  const filters = new Float32Array(bands * BINS).map((_, index) =>
    melWeight(edges, Math.floor(index / BINS), index % BINS),
  )
  await writeFile(target, [
    integers(
      GGML_MAGIC,
      shapeOf('decoder/embeddings/weight')[0]!,
      ...sizes('encoder'),
      ...sizes('decoder'),
      bands,
      1,
      bands,
      BINS,
    ),
    Buffer.from(filters.buffer),
    Buffer.concat([integers(tokens.length), ...tokens.flatMap((token) => [integers(token.length), token])]),
    ...tensors(variables, 'encoder', layers('encoder')),
    ...tensors(variables, 'decoder', layers('decoder')),
  ])
}
