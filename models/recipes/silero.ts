import { readdir, readFile, writeFile } from 'node:fs/promises'
import path from 'node:path'
import { onnx } from 'ort-schema/protobuf/onnx.js'
import { Editor, type Matrix } from '../onnx/editor.ts'
import { modelBytes, port } from '../onnx/graph.ts'

/** A window is a frame with the samples before it. Its spectrum is taken at four places, the last running into its mirror image. */
const [WINDOW, PLACES, HOP, SPAN, BINS] = [576, 4, 128, 256, 129]
const STRIDES = [1, 2, 2, 1]
const HIDDEN = 128
/** Where PyTorch keeps each of ONNX's gates. */
const GATES = [0, 3, 1, 2]

/** A padded convolution over so few places is one product. Rows and columns go by place, and then by channel. */
function unrolled({ dims, values }: Matrix, places: number, stride: number): Matrix {
  const [outputs, inputs, size] = dims as [number, number, number]
  const columns = Math.ceil(places / stride) * outputs
  const matrix = new Float32Array(places * inputs * columns).map((_, at) => {
    const [row, column] = [Math.floor(at / columns), at % columns]
    const tap = Math.floor(row / inputs) - stride * Math.floor(column / outputs) + 1
    return tap >= 0 && tap < size ? values[((column % outputs) * inputs + (row % inputs)) * size + tap]! : 0
  })
  return { dims: [places * inputs, columns], values: matrix }
}

/** Silero 5 takes one window for each run. With the same weights, this takes any number, at a fraction of the cost. */
export async function prepareSilero(raw: string, ready: string): Promise<void> {
  const [file = ''] = await readdir(raw)
  const { graph } = onnx.ModelProto.decode(await readFile(path.join(raw, file)))
  const branch = graph!.node!.flatMap(({ attribute }) => attribute!).find(({ name }) => name === 'then_branch')
  const constants = (branch?.g!.node ?? [])
    .filter(({ opType }) => opType === 'Constant')
    .map(({ output, attribute }) => Object.assign(attribute![0]!.t!, { name: output![0] }))
  const editor = new Editor({ node: [], initializer: constants })
  const find = (ending: string): Matrix => {
    const found = editor.floats(constants.find(({ name }) => name!.endsWith(ending))?.name ?? undefined)
    if (!found) throw new Error('This is not version 5 of Silero.')
    return found
  }
  const keep = ({ dims, values }: Matrix): string => editor.store(dims, values)
  const shaped = (value: string, ...shape: number[]): string => editor.add('Reshape', [value, editor.integers(shape)])
  const gated = (...names: string[]): Float32Array =>
    Float32Array.from(
      names.flatMap((name) => {
        const { values } = find(`rnn.${name}`)
        return GATES.flatMap((gate) => [
          ...values.subarray((gate * values.length) / 4, ((gate + 1) * values.length) / 4),
        ])
      }),
    )

  const taps = Array.from({ length: PLACES * SPAN }, (_, at) => Math.floor(at / SPAN) * HOP + (at % SPAN))
  const mirrored = editor.integers(taps.map((tap) => Math.min(tap, 2 * (WINDOW - 1) - tap)))
  const spans = shaped(editor.add('Gather', ['windows', mirrored], { axis: 1 }), -1, SPAN)
  const basis = keep({ ...find('forward_basis_buffer'), dims: [2 * BINS, SPAN] })
  const spectrum = editor.add('Gemm', [spans, basis], { transB: 1 })
  const squares = editor.addSeveral(2, 'Split', [editor.add('Mul', [spectrum, spectrum])], { axis: 1 })
  let [features, places] = [shaped(editor.add('Sqrt', [editor.add('Add', squares)]), -1, PLACES * BINS), PLACES]
  for (const [layer, stride] of STRIDES.entries()) {
    const matrix = unrolled(find(`encoder.${layer}.reparam_conv.weight`), places, stride)
    const { values } = find(`encoder.${layer}.reparam_conv.bias`)
    const bias = new Float32Array(matrix.dims[1]!).map((_, at) => values[at % values.length]!)
    features = editor.add('Relu', [editor.add('Gemm', [features, keep(matrix), editor.store([bias.length], bias)])])
    places = Math.ceil(places / stride)
  }
  const memory = [
    editor.store([1, 4 * HIDDEN, HIDDEN], gated('weight_ih')),
    editor.store([1, 4 * HIDDEN, HIDDEN], gated('weight_hh')),
    editor.store([1, 8 * HIDDEN], gated('bias_ih', 'bias_hh')),
  ]
  const inputs = [shaped(features, -1, 1, HIDDEN), ...memory, '', 'hidden', 'cell']
  const [sequence = '', ...states] = editor.addSeveral(3, 'LSTM', inputs, { hidden_size: HIDDEN })
  const last = [keep({ ...find('decoder.2.weight'), dims: [HIDDEN, 1] }), keep(find('decoder.2.bias'))]
  const voiced = editor.add('Sigmoid', [
    editor.add('Gemm', [editor.add('Relu', [shaped(sequence, -1, HIDDEN)]), ...last]),
  ])
  const ports = (...names: string[]): onnx.IValueInfoProto[] => names.map((name) => port(name))
  await writeFile(
    path.join(ready, 'model.onnx'),
    modelBytes(editor.result(ports('windows', 'hidden', 'cell'), ports(voiced, ...states))),
  )
}
