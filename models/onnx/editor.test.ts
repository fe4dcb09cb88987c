import { mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import os from 'node:os'
import { afterAll, expect, test } from 'vitest'
import { Session } from '../../native/onnx/session.ts'
import { Tensor } from '../../native/onnx/tensor.ts'
import { levelOf } from '../../native/samples.ts'
import { convolutionsAsProducts } from './convolutions.ts'
import { Editor } from './editor.ts'
import { modelBytes, node, port, weights } from './graph.ts'
import { integerProducts } from './integer-products.ts'

const folder = mkdtempSync(`${os.tmpdir()}/antiphon-graphs-`)
afterAll(() => rmSync(folder, { recursive: true }))

let seed = 1
const random = () => (seed = (seed * 48_271) % 0x7fffffff) / 0x7fffffff
/** Bell-shaped, as trained weights are. Evenly spread ones would often be clipped by a processor without VNNI. */
const noise = (dims) =>
  new Float32Array(dims.reduce((a, b) => a * b)).map(
    () => (Math.sqrt(-2 * Math.log(random())) * Math.cos(2 * Math.PI * random())) / 4,
  )

/** How far the rewritten graph's output is from the original's, as a share of its level. */
async function errorOf(rewrite, step, kernel, dims, input = noise(dims)) {
  const initializer = [weights('kernel', kernel, noise(kernel)), weights('bias', [kernel[0]], noise([kernel[0]]))]
  const graph = { input: [port('x')], output: [port('y')], node: [step], initializer }
  const editor = new Editor(graph)
  rewrite(editor)
  expect(editor.nodes(step.opType).flatMap((each) => each.input)).not.toContain('kernel')
  const outputs = []
  for (const each of [graph, editor.result()]) {
    writeFileSync(`${folder}/model.onnx`, modelBytes(each, 14))
    const session = await Session.open(`${folder}/model.onnx`, 1)
    outputs.push(await session.floats({ x: Tensor.of(input, dims) }, new AbortController().signal))
  }
  expect(outputs[1]).toHaveLength(outputs[0].length)
  return levelOf(outputs[0].map((value, at) => value - outputs[1][at])) / levelOf(outputs[0])
}

test.for([{}, { pads: [2, 2] }, { pads: [6, 3], dilations: [3] }, { pads: [1, 1], strides: [2] }])(
  'a convolution with %j is the same as a product',
  async (shape) => {
    const step = node('Conv', ['x', 'kernel', 'bias'], 'y', shape)
    expect(await errorOf(convolutionsAsProducts, step, [96, 90, 5], [1, 90, 31])).toBeLessThan(0.05)
  },
)

test('one loud channel does not drown the others in a product of bytes', async () => {
  const input = noise([1, 3, 320]).map((value, at) => (at % 320 === 7 ? 12 : value))
  expect(
    await errorOf(integerProducts, node('MatMul', ['x', 'kernel'], 'y'), [320, 300], [1, 3, 320], input),
  ).toBeLessThan(0.018)
})
