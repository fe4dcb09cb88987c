import { existsSync } from 'node:fs'
import { copyFile, readFile, writeFile } from 'node:fs/promises'
import path from 'node:path'
import { onnx } from 'ort-schema/protobuf/onnx.js'
import { foldWeights } from '../onnx/fold-weights.ts'
import { port } from '../onnx/graph.ts'
import { ortToOnnx } from '../onnx/ort-to-onnx.ts'

/** `tokenizer.bin` is a run of tokens, each behind a length of one or two bytes. */
function tokenLines(tokenizer: Buffer): string {
  const lines: string[] = []
  for (let at = 0; at < tokenizer.length;) {
    let length = tokenizer.readUInt8(at++)
    if (length >= 128) length += (tokenizer.readUInt8(at++) - 1) * 128
    lines.push(`${tokenizer.toString('base64', at, (at += length))} ${lines.length}\n`)
  }
  return lines.join('')
}

/** Words are timed by where the decoder looks. A layer seven tenths of the way up follows the speech best. */
function exposeAttention(graph: onnx.IGraphProto): void {
  const [choice] = graph.node!
  for (const { g: branch } of choice!.attribute!) {
    const layers = branch!.node!.filter(({ opType, name }) => opType === 'Softmax' && name!.includes('encoder_attn'))
    branch!.output!.push(port(layers[Math.floor(0.7 * layers.length)]!.output![0]!))
  }
  choice!.output!.push('attention')
  graph.output!.push(port('attention'))
}

/** The stock files unpack their weights again for every token, which triples the time. */
export async function prepareMoonshine(raw: string, ready: string): Promise<void> {
  for (const [from, to] of [
    ['encoder_model.ort', 'encoder.onnx'],
    ['decoder_model_merged.ort', 'decoder.onnx'],
  ] as const) {
    const model = ortToOnnx(await readFile(path.join(raw, from)))
    foldWeights(model.graph)
    if (to === 'decoder.onnx') exposeAttention(model.graph)
    await writeFile(path.join(ready, to), onnx.ModelProto.encode(model).finish())
  }
  const tokens = path.join(ready, 'tokens.txt')
  if (existsSync(path.join(raw, 'tokens.txt'))) await copyFile(path.join(raw, 'tokens.txt'), tokens)
  else await writeFile(tokens, tokenLines(await readFile(path.join(raw, 'tokenizer.bin'))))
}
