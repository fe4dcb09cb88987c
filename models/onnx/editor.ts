import type { onnx } from 'ort-schema/protobuf/onnx.js'
import { FLOAT, INT64, node, subgraph, weights, type Graph, type Node } from './graph.ts'

type Attributes = Parameters<typeof node>[3]

export interface Matrix {
  dims: number[]
  values: Float32Array
}

/** Rewrites a graph by making its values anew. What is then left unused is dropped at the end. */
export class Editor {
  readonly #graph: Graph
  readonly #makers = new Map<string, Node>()
  readonly #stored: Map<string, onnx.ITensorProto>
  #count = 0

  constructor(graph: Graph) {
    this.#graph = graph
    this.#stored = new Map(graph.initializer!.map((tensor) => [tensor.name!, tensor]))
    for (const each of graph.node!) for (const name of each.output!) this.#makers.set(name, each)
  }

  nodes(opType: string): Node[] {
    return this.result().node!.filter((each) => each.opType === opType)
  }

  maker(name: string | undefined): Node | undefined {
    return this.#makers.get(name!)
  }

  /** The nodes that lead to `name`, nearest first, if they are of these kinds. */
  chain(name: string, ...opTypes: string[]): Node[] | undefined {
    const last = this.maker(name)
    if (!last || last.opType !== opTypes[0]) return undefined
    if (opTypes.length === 1) return [last]
    const earlier = last.input!.map((input) => this.chain(input, ...opTypes.slice(1))).find(Boolean)
    return earlier && [last, ...earlier]
  }

  stored(name: string | undefined): onnx.ITensorProto | undefined {
    return this.#stored.get(name!)
  }

  floats(name: string | undefined): Matrix | undefined {
    const { dataType, dims, rawData, floatData } = this.stored(name) ?? {}
    if (dataType !== FLOAT) return undefined
    const values = rawData?.length ? new Float32Array(new Uint8Array(rawData).buffer) : Float32Array.from(floatData!)
    return { dims: dims!.map(Number), values }
  }

  store(dims: number[], values: Parameters<typeof weights>[2]): string {
    return this.#keep(weights(this.#name(), dims, values))
  }

  integers(values: number | number[]): string {
    const dims = Array.isArray(values) ? [values.length] : []
    return this.#keep({ name: this.#name(), dims, dataType: INT64, int64Data: [values].flat() })
  }

  add(operator: string, inputs: string[], attributes?: Attributes): string {
    return this.addSeveral(1, operator, inputs, attributes)[0]!
  }

  addSeveral(count: number, operator: string, inputs: string[], attributes?: Attributes): string[] {
    const names = Array.from({ length: count }, () => this.#name())
    const made = node(operator, inputs, names, attributes)
    for (const name of names) this.#makers.set(name, made)
    return names
  }

  /** Has `value`, which was just added, stand in for what `old` made. */
  replace(old: Node | string, value: string): void {
    const name = typeof old === 'string' ? old : old.output![0]!
    this.#makers.set(name, { ...this.maker(value), output: [name] })
  }

  result(inputs = this.#graph.input!, outputs = this.#graph.output!): Graph {
    const graph = { node: [...new Set(this.#makers.values())], initializer: [...this.#stored.values()] }
    return subgraph(graph, inputs, outputs)
  }

  #keep(tensor: onnx.ITensorProto): string {
    this.#stored.set(tensor.name!, tensor)
    return tensor.name!
  }

  #name(): string {
    return `antiphon_${this.#count++}`
  }
}

export const integersOf = ({ attribute }: Node, name: string): number[] =>
  attribute?.find((each) => each.name === name)?.ints?.map(Number) ?? []
