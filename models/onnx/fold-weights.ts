import { onnx } from 'ort-schema/protobuf/onnx.js'

const { FLOAT, INT8, UINT8 } = onnx.TensorProto.DataType

interface Constant {
  dims: number[]
  values: Float32Array
}

function read(tensor: onnx.ITensorProto | undefined): Constant | undefined {
  if (!tensor?.rawData) return undefined
  const dims = (tensor.dims ?? []).map(Number)
  const { buffer } = Uint8Array.from(tensor.rawData)
  if (tensor.dataType === FLOAT) return { dims, values: new Float32Array(buffer) }
  if (tensor.dataType === INT8) return { dims, values: new Float32Array(new Int8Array(buffer)) }
  if (tensor.dataType === UINT8) return { dims, values: new Float32Array(new Uint8Array(buffer)) }
  return undefined
}

/** The few operators that unpack a quantised weight; anything else is left to the runtime. */
function evaluate(node: onnx.INodeProto, constant: (input: number) => Constant | undefined): Constant | undefined {
  if (node.opType === 'Cast')
    return Number(node.attribute?.find(({ name }) => name === 'to')?.i) === FLOAT ? constant(0) : undefined
  if (node.opType === 'Mul' || node.opType === 'Add') {
    const scalar = constant(1)
    const weight = scalar?.values.length === 1 && scalar.dims.length <= 1 ? constant(0) : undefined
    if (!weight?.dims.length) return undefined
    const operand = scalar!.values[0]!
    return {
      dims: weight.dims,
      values: weight.values.map(node.opType === 'Mul' ? (x) => x * operand : (x) => x + operand),
    }
  }
  if (node.opType === 'Transpose' && !node.attribute?.length) {
    const weight = constant(0)
    if (weight?.dims.length !== 2) return undefined
    const [rows, columns] = weight.dims as [number, number]
    return {
      dims: [columns, rows],
      values: weight.values.map((_, i) => weight.values[(i % rows) * columns + Math.floor(i / rows)]!),
    }
  }
  return undefined
}

/**
 * Computes once what the graph would otherwise compute for every token, or at a peak of 2 GB on
 * every load. Results go to the outer graph, so that both branches of a decoder share one copy.
 */
export function foldWeights(root: onnx.IGraphProto): void {
  const weights = new Map((root.initializer ?? []).map((tensor) => [tensor.name, tensor]))
  const used = new Set<string>()
  const fold = (graph: onnx.IGraphProto): void => {
    const outputs = new Set(graph.output?.map(({ name }) => name))
    let pending = graph.node ?? []
    // Nodes are stored in no particular order, so go round until nothing more folds.
    for (let before = Infinity; pending.length < before;) {
      before = pending.length
      pending = pending.filter((node) => {
        const name = node.output?.[0]
        const foldable = !outputs.has(name) && node.input?.every((input) => weights.has(input))
        const result = foldable && evaluate(node, (index) => read(weights.get(node.input?.[index])))
        if (result)
          weights.set(name, { name, dims: result.dims, dataType: FLOAT, rawData: new Uint8Array(result.values.buffer) })
        return !result
      })
    }
    graph.node = pending
    for (const node of pending) {
      for (const input of node.input ?? []) used.add(input)
      for (const { g } of node.attribute ?? []) if (g) fold(g)
    }
    for (const name of outputs) used.add(name ?? '')
  }
  fold(root)
  root.initializer = [...weights.values()].filter(({ name }) => used.has(name ?? ''))
}
