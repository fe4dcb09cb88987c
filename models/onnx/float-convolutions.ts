import type { onnx } from 'ort-schema/protobuf/onnx.js'
import { weights } from './graph.ts'

function dropUnused(graph: onnx.IGraphProto): void {
  const used = new Set(graph.output!.map(({ name }) => name))
  for (let before = 0; used.size > before;) {
    before = used.size
    for (const { input, output } of graph.node!.toReversed())
      if (output!.some((name) => used.has(name))) for (const name of input!) used.add(name)
  }
  graph.node = graph.node!.filter(({ output }) => output!.some((name) => used.has(name)))
  graph.initializer = graph.initializer!.filter(({ name }) => used.has(name))
  graph.valueInfo = []
}

/**
 * The runtime's integer convolution is several times slower than its float one. Each chain of
 * quantise, ConvInteger, an optional Add, Cast and Mul becomes one Conv.
 */
export function floatConvolutions(graph: onnx.IGraphProto): void {
  const nodes = graph.node!
  const stored = new Map(graph.initializer!.map((tensor) => [tensor.name, tensor]))
  const makers = new Map(nodes.flatMap((node) => node.output!.map((name) => [name, node] as const)))
  const next = ({ output }: onnx.INodeProto): onnx.INodeProto =>
    nodes.find(({ input }) => input!.includes(output![0]!))!
  const origin = (name: string): string => (stored.has(name) ? name : origin(makers.get(name)!.input![0]!))
  const scalar = (name: string): number => {
    const { rawData, floatData, int32Data } = stored.get(name)!
    return (
      floatData?.[0] ?? int32Data?.[0] ?? (rawData!.length === 4 ? Buffer.from(rawData!).readFloatLE() : rawData![0]!)
    )
  }

  for (const convolution of nodes.filter(({ opType }) => opType === 'ConvInteger')) {
    const [input, quantised, , zeroPoint] = convolution.input as [string, string, string, string]
    const add = next(convolution).opType === 'Add' ? next(convolution) : undefined
    const rescale = next(next(add ?? convolution))
    const scale = scalar(makers.get(rescale.input![1]!)!.input![1]!)
    const zero = scalar(zeroPoint)
    const { dims, rawData } = stored.get(quantised)!
    const name = `${convolution.name}.weights`
    graph.initializer!.push(
      weights(
        name,
        dims!.map(Number),
        new Float32Array(rawData!).map((value) => (value - zero) * scale),
      ),
    )
    const inputs = [makers.get(input)!.input![0]!, name, ...(add ? [origin(add.input![1]!)] : [])]
    Object.assign(rescale, { opType: 'Conv', input: inputs, attribute: convolution.attribute })
  }
  dropUnused(graph)
}
