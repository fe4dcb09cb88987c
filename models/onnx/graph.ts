import { onnx } from 'ort-schema/protobuf/onnx.js'

export const { FLOAT, INT64 } = onnx.TensorProto.DataType
const { INT8, UINT8 } = onnx.TensorProto.DataType
const KINDS = onnx.AttributeProto.AttributeType
/** Attributes that are floats even when whole. */
const FRACTIONS = new Set(['alpha', 'epsilon'])

export type Graph = onnx.IGraphProto
export type Node = onnx.INodeProto

/** An operator of the runtime's own is named with its domain, as in `com.microsoft.Gelu`. */
export function node(
  operator: string,
  input: string[],
  output: string | string[],
  attributes: Record<string, number | number[]> = {},
): Node {
  const [, domain, opType] = /^(?:(.*)\.)?(\w+)$/.exec(operator)!
  const attribute = Object.entries(attributes).map(([name, value]) =>
    Array.isArray(value)
      ? { name, type: KINDS.INTS, ints: value }
      : FRACTIONS.has(name)
        ? { name, type: KINDS.FLOAT, f: value }
        : { name, type: KINDS.INT, i: value },
  )
  return { opType, domain, input, output: [output].flat(), attribute }
}

export function weights(
  name: string,
  dims: number[],
  values: Float32Array | Int8Array | Uint8Array,
): onnx.ITensorProto {
  const dataType = values instanceof Float32Array ? FLOAT : values instanceof Int8Array ? INT8 : UINT8
  return { name, dims, dataType, rawData: new Uint8Array(values.buffer, values.byteOffset, values.byteLength) }
}

/** An input or an output, of any shape. */
export function port(name: string, elemType = FLOAT): onnx.IValueInfoProto {
  return { name, type: { tensorType: { elemType } } }
}

export function modelBytes(graph: Graph, opset = 11): Uint8Array {
  return onnx.ModelProto.encode({
    irVersion: 8,
    opsetImport: [
      { domain: '', version: opset },
      { domain: 'com.microsoft', version: 1 },
    ],
    graph: { name: 'graph', ...graph },
  }).finish()
}

export const opsetOf = ({ opsetImport }: onnx.IModelProto): number =>
  Number(opsetImport!.find(({ domain }) => !domain)!.version)

/** Protobuf messages concatenate, so appending this to a model adds the entries without reading its weights. */
export function metadataBytes(metadata: Record<string, string | number>): Uint8Array {
  return onnx.ModelProto.encode({
    metadataProps: Object.entries(metadata).map(([key, value]) => ({ key, value: String(value) })),
  }).finish()
}

/** What a node reads, also from within its branches. */
const readBy = ({ input, attribute }: Node): string[] => [
  ...input!,
  ...(attribute ?? []).flatMap(({ g }) => g?.node!.flatMap(readBy) ?? []),
]

/** The part of a graph that makes `output` from those of `inputs` that it needs, in the order in which it runs. */
export function subgraph(graph: Graph, inputs = graph.input!, output = graph.output!): Graph {
  const given = new Set(inputs.map(({ name }) => name))
  const makers = new Map(graph.node!.flatMap((each) => each.output!.map((name) => [name, each] as const)))
  const [needed, nodes] = [new Set<string>(), new Set<Node>()]
  const need = (name: string): void => {
    if (!name || needed.has(name)) return
    needed.add(name)
    const maker = given.has(name) ? undefined : makers.get(name)
    if (!maker) return
    readBy(maker).forEach(need)
    nodes.add(maker)
  }
  for (const { name } of output) need(name!)
  return {
    name: 'graph',
    input: inputs.filter(({ name }) => needed.has(name!)),
    output,
    node: [...nodes],
    initializer: graph.initializer!.filter(({ name }) => needed.has(name!)),
  }
}
