import { existsSync } from 'node:fs'
import { copyFile, readFile, writeFile } from 'node:fs/promises'
import path from 'node:path'
import { Editor } from '../onnx/editor.ts'
import { foldWeights } from '../onnx/fold-weights.ts'
import { fuseTransformer } from '../onnx/fuse-transformer.ts'
import { modelBytes, node, opsetOf, port, subgraph, type Graph } from '../onnx/graph.ts'
import { integerProducts } from '../onnx/integer-products.ts'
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

/** One of the merged decoder's two ways, as a graph of its own. */
function branchOf(merged: Graph, name: 'then_branch' | 'else_branch', wanted: RegExp): Graph {
  const choice = merged.node!.find(({ opType }) => opType === 'If')!
  const branch = choice.attribute!.find((each) => each.name === name)!.g!
  const renamed = choice.output!.flatMap((outer, index) => {
    const inner = branch.output![index]!.name!
    return inner === outer ? [] : [node('Identity', [inner], outer)]
  })
  const whole = { node: [...branch.node!, ...renamed], initializer: [...merged.initializer!, ...branch.initializer!] }
  return subgraph(
    whole,
    merged.input!,
    merged.output!.filter((each) => wanted.test(each.name!)),
  )
}

/** Words are timed by where the decoder looks. A layer seven tenths of the way up follows the speech best. */
function exposeAttention(graph: Graph): Graph {
  const layers = graph.node!.filter(({ opType, name }) => opType === 'Softmax' && name!.includes('encoder_attn'))
  graph.node!.push(node('Identity', layers[Math.floor(0.7 * layers.length)]!.output!, 'attention'))
  graph.output!.push(port('attention'))
  return graph
}

/**
 * The stock files unpack their weights again for every token, and work in floats. Their decoder has a second
 * copy of itself for the first token; of that, only the keys and values of the audio are kept, as `memory`.
 */
export async function prepareMoonshine(raw: string, ready: string): Promise<void> {
  const read = async (name: string): Promise<{ graph: Graph; opset: number }> => {
    const model = ortToOnnx(await readFile(path.join(raw, name)))
    foldWeights(model.graph)
    return { graph: model.graph, opset: opsetOf(model) }
  }
  const [encoder, { graph: merged, opset }] = [await read('encoder_model.ort'), await read('decoder_model_merged.ort')]
  const cache = merged.input!.find(({ name }) => name!.startsWith('past_key_values'))!
  const [, heads = 0, , width = 0] = cache.type!.tensorType!.shape!.dim!.map(({ dimValue }) => Number(dimValue))
  const parts = {
    encoder,
    memory: { graph: branchOf(merged, 'else_branch', /\.encoder\./), opset },
    decoder: { graph: exposeAttention(branchOf(merged, 'then_branch', /logits|\.decoder\./)), opset },
  }
  for (const [name, part] of Object.entries(parts)) {
    const editor = new Editor(part.graph)
    fuseTransformer(editor, heads, width)
    integerProducts(editor)
    await writeFile(path.join(ready, `${name}.onnx`), modelBytes(editor.result(), part.opset))
  }
  const tokens = path.join(ready, 'tokens.txt')
  if (existsSync(path.join(raw, 'tokens.txt'))) await copyFile(path.join(raw, 'tokens.txt'), tokens)
  else await writeFile(tokens, tokenLines(await readFile(path.join(raw, 'tokenizer.bin'))))
}
