import { integersOf, type Editor, type Matrix } from './editor.ts'
import { storeColumns } from './integer-products.ts'

const LEAST_WEIGHTS = 40_000

/** The runtime's integer convolution is several times slower than its float one, so each is turned back. */
export function floatConvolutions(editor: Editor): void {
  const origin = (name: string): string => (editor.stored(name) ? name : origin(editor.maker(name)!.input![0]!))
  for (const each of editor.nodes('Mul')) {
    const name = each.output![0]!
    const chain =
      editor.chain(name, 'Mul', 'Cast', 'ConvInteger') ?? editor.chain(name, 'Mul', 'Cast', 'Add', 'ConvInteger')
    if (!chain) continue
    const { input, attribute } = chain.at(-1)!
    const scale = editor.floats(editor.maker(each.input![1])!.input![1])!.values[0]!
    const { int32Data, rawData: zeroBytes } = editor.stored(input![3])!
    const zero = int32Data?.[0] ?? zeroBytes![0]!
    const { dims, rawData } = editor.stored(input![1])!
    const kernel = editor.store(
      dims!.map(Number),
      new Float32Array(rawData!).map((value) => (value - zero) * scale),
    )
    const bias = chain.length === 4 ? [origin(chain[2]!.input![1]!)] : []
    const convolution = editor.add('Conv', [editor.maker(input![0])!.input![0]!, kernel, ...bias])
    editor.maker(convolution)!.attribute = attribute
    editor.replace(each, convolution)
  }
}

/** A kernel, as the matrix that multiplies its windows. */
function matrixOf({ dims, values }: Matrix): Matrix {
  const [outputs, inputs, size] = dims as [number, number, number]
  const turned = new Float32Array(values.length)
  for (let output = 0, at = 0; output < outputs; output++)
    for (let input = 0; input < inputs; input++)
      for (let tap = 0; tap < size; tap++) turned[(tap * inputs + input) * outputs + output] = values[at++]!
  return { dims: [size * inputs, outputs], values: turned }
}

/** From batch, time and channel to a row for each place of a kernel. */
function windowsOf(editor: Editor, sequence: string, size: number, stride: number, dilation: number): string {
  const length = editor.add('Gather', [editor.add('Shape', [sequence]), editor.integers(1)])
  const places = editor.add('Sub', [length, editor.integers((size - 1) * dilation)])
  const starts = editor.add('Range', [editor.integers(0), places, editor.integers(stride)])
  const taps = editor.integers(Array.from({ length: size }, (_, tap) => tap * dilation))
  const indices = editor.add('Add', [editor.add('Reshape', [starts, editor.integers([-1, 1])]), taps])
  return editor.add('Reshape', [editor.add('Gather', [sequence, indices], { axis: 1 }), editor.integers([0, 0, -1])])
}

/** Its integer product of matrices is fast, though, and a large convolution can be written as one. */
export function convolutionsAsProducts(editor: Editor): void {
  const swapped = (value: string): string => editor.add('Transpose', [value], { perm: [0, 2, 1] })
  for (const each of editor.nodes('Conv')) {
    const [input, name, ...bias] = each.input as [string, string, ...string[]]
    const kernel = editor.floats(name)
    if (kernel?.dims.length !== 3 || kernel.values.length < LEAST_WEIGHTS) continue
    const [before = 0, after = 0] = integersOf(each, 'pads')
    const [[stride = 1], [dilation = 1]] = [integersOf(each, 'strides'), integersOf(each, 'dilations')]
    const [bytes = '', step = '', zero = ''] = editor.addSeveral(3, 'DynamicQuantizeLinear', [input])
    const padded = editor.add('Pad', [swapped(bytes), editor.integers([0, before, 0, 0, after, 0]), zero])
    const windows = windowsOf(editor, padded, kernel.dims[2]!, stride, dilation)
    const [columns, steps] = storeColumns(editor, matrixOf(kernel))
    const inputs = [windows, columns, step, steps, zero, '', ...bias]
    editor.replace(each, swapped(editor.add('com.microsoft.MatMulIntegerToFloat', inputs)))
  }
}
