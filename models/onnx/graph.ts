import { onnx } from 'ort-schema/protobuf/onnx.js'

export const { FLOAT, INT64 } = onnx.TensorProto.DataType
const { INT, INTS } = onnx.AttributeProto.AttributeType

export function node(
  opType: string,
  input: string[],
  output: string | string[],
  attributes: Record<string, number | number[]> = {},
): onnx.INodeProto {
  const attribute = Object.entries(attributes).map(([name, value]) =>
    Array.isArray(value) ? { name, type: INTS, ints: value } : { name, type: INT, i: value },
  )
  return { opType, input, output: [output].flat(), attribute }
}

export function weights(name: string, dims: number[], values: Float32Array): onnx.ITensorProto {
  return { name, dims, dataType: FLOAT, rawData: new Uint8Array(values.buffer, values.byteOffset, values.byteLength) }
}

/** An input or an output, of any shape. */
export function port(name: string, elemType = FLOAT): onnx.IValueInfoProto {
  return { name, type: { tensorType: { elemType } } }
}

export function modelBytes(graph: onnx.IGraphProto): Uint8Array {
  return onnx.ModelProto.encode({
    irVersion: 7,
    opsetImport: [{ domain: '', version: 11 }],
    graph: { name: 'graph', ...graph },
  }).finish()
}

/** Protobuf messages concatenate, so appending this to a model adds the entries without reading its weights. */
export function metadataBytes(metadata: Record<string, string | number>): Uint8Array {
  return onnx.ModelProto.encode({
    metadataProps: Object.entries(metadata).map(([key, value]) => ({ key, value: String(value) })),
  }).finish()
}

/** The part of a graph that makes `output` from `inputs`. */
export function subgraph(
  graph: onnx.IGraphProto,
  inputs: onnx.IValueInfoProto[],
  output: onnx.IValueInfoProto,
): onnx.IGraphProto {
  const given = new Set(inputs.map(({ name }) => name))
  const needed = new Set([output.name])
  const nodes = graph.node!.toReversed().filter((each) => {
    const isNeeded = each.output!.some((name) => needed.has(name) && !given.has(name))
    if (isNeeded) for (const name of each.input!) needed.add(name)
    return isNeeded
  })
  return {
    name: 'graph',
    input: inputs,
    output: [output],
    node: nodes.toReversed(),
    initializer: graph.initializer!.filter(({ name }) => needed.has(name)),
  }
}
