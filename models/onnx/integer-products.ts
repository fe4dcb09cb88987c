import type { Editor, Matrix } from './editor.ts'
import { FLOAT } from './graph.ts'

/** Smaller weights cost too little to be worth any error. */
const LEAST_WEIGHTS = 80_000
const SPREAD = 32

/** Rounds `count` values to within ±127, puts them through `put`, and returns what one step is worth. */
function quantise(count: number, get: (index: number) => number, put: (index: number, value: number) => void): number {
  let largest = 0
  for (let index = 0; index < count; index++) largest = Math.max(largest, Math.abs(get(index)))
  const step = largest / 127 || 1
  for (let index = 0; index < count; index++) put(index, Math.round(get(index) / step))
  return step
}

/**
 * Each column has its own step. Without VNNI, a processor clips a pair of products whose weights and
 * inputs are all large. Few trained weights are, so the runtime's slower, exact mode is left off.
 */
export function storeColumns(editor: Editor, { dims, values }: Matrix): [bytes: string, steps: string] {
  const [rows, columns] = dims as [number, number]
  const bytes = new Int8Array(values.length)
  const steps = new Float32Array(columns).map((_, column) =>
    quantise(
      rows,
      (row) => values[row * columns + column]!,
      (row, value) => (bytes[row * columns + column] = value),
    ),
  )
  return [editor.store(dims, bytes), editor.store([columns], steps)]
}

/** Hadamard's transform of each `SPREAD` rows, in place. Done twice, it changes nothing. */
function spread({ dims: [, columns = 0], values }: Matrix): Float32Array {
  for (let half = columns; half < SPREAD * columns; half *= 2)
    for (let block = 0; block < values.length; block += 2 * half)
      for (let at = block; at < block + half; at++) {
        const sum = (values[at]! + values[at + half]!) * Math.SQRT1_2
        values[at + half] = (values[at]! - values[at + half]!) * Math.SQRT1_2
        values[at] = sum
      }
  return values
}

/** A few channels of a normalised or gated row are twenty times as loud as the rest, and would leave those few steps of a byte. */
function spreader(editor: Editor): (input: string, matrix: Matrix) => string {
  const identity = new Float32Array(SPREAD ** 2).map((_, at) => Number(at % (SPREAD + 1) === 0))
  const transform = editor.store([SPREAD, SPREAD], spread({ dims: [SPREAD, SPREAD], values: identity }))
  const done = new Map<string, string>()
  return (input, matrix) => {
    const [rows = 0] = matrix.dims
    const isUneven =
      !editor.maker(input) || editor.chain(input, 'Mul', 'Div', 'Sqrt') || editor.chain(input, 'Mul', 'Mul', 'Sigmoid')
    if (rows % SPREAD > 0 || !isUneven) return input
    spread(matrix)
    const blocks = editor.add('Reshape', [input, editor.integers([-1, SPREAD])])
    if (!done.has(input))
      done.set(
        input,
        editor.add('Reshape', [editor.add('MatMul', [blocks, transform]), editor.integers([1, -1, rows])]),
      )
    return done.get(input)!
  }
}

/** Products with large weights run on bytes, which is three times as fast in a quarter of the memory. Tables shrink alike. */
export function integerProducts(editor: Editor): void {
  const large = (name: string | undefined): Matrix | undefined => {
    const matrix = editor.floats(name)
    return matrix?.dims.length === 2 && matrix.values.length >= LEAST_WEIGHTS ? matrix : undefined
  }
  const evened = spreader(editor)
  for (const each of editor.nodes('MatMul')) {
    const matrix = large(each.input![1])
    if (!matrix) continue
    const input = evened(each.input![0]!, matrix)
    editor.replace(each, editor.add('com.microsoft.DynamicQuantizeMatMul', [input, ...storeColumns(editor, matrix)]))
  }
  for (const each of editor.nodes('Gather')) {
    const table = large(each.input![0])
    if (!table) continue
    const [rows, width] = table.dims as [number, number]
    const bytes = new Int8Array(table.values.length)
    const steps = new Float32Array(rows).map((_, row) =>
      quantise(
        width,
        (index) => table.values[row * width + index]!,
        (index, value) => (bytes[row * width + index] = value),
      ),
    )
    const pick = (from: string): string => editor.add('Gather', [from, each.input![1]!])
    const picked = editor.add('Cast', [pick(editor.store(table.dims, bytes))], { to: FLOAT })
    editor.replace(each, editor.add('Mul', [picked, pick(editor.store([rows, 1], steps))]))
  }
}
