import { ByteBuffer, type Table } from 'flatbuffers'
import * as ort from 'ort-schema/flatbuffers/ort-generated.js'
import { onnx } from 'ort-schema/protobuf/onnx.js'

function list<T>(length: number, at: (index: number) => T | null): T[] {
  return Array.from({ length }, (_, index) => present(at(index)))
}

function present<T>(value: T | null): T {
  if (value === null) throw new Error('The .ort file is incomplete.')
  return value
}

/** protobufjs takes 64-bit values as halves; slices use the extremes, which a number would round. */
function int64(value: bigint): number {
  const halves = { low: Number(BigInt.asIntN(32, value)), high: Number(value >> 32n), unsigned: false }
  return Number.isSafeInteger(Number(value)) ? Number(value) : (halves as unknown as number)
}

function tensor(source: ort.Tensor): onnx.ITensorProto {
  return {
    name: source.name(),
    dataType: source.dataType(),
    dims: list(source.dimsLength(), (i) => source.dims(i)).map(Number),
    rawData: source.rawDataArray(),
  }
}

function valueInfo(source: ort.ValueInfo): onnx.IValueInfoProto {
  const type: (Table & ort.TensorTypeAndShape) | null = source.type()?.value(new ort.TensorTypeAndShape())
  if (!type) return { name: source.name() }
  const shape = type.shape()
  const dim =
    shape &&
    list(shape.dimLength(), (i) => shape.dim(i)).map((dimension) => {
      const value = dimension.value()
      if (value?.dimType() === ort.DimensionValueType.VALUE) return { dimValue: Number(value.dimValue()) }
      return { dimParam: value?.dimParam() }
    })
  return { name: source.name(), type: { tensorType: { elemType: type.elemType(), shape: dim && { dim } } } }
}

function attribute(source: ort.Attribute): onnx.IAttributeProto {
  const base = { name: source.name(), type: source.type() as number }
  switch (source.type()) {
    case ort.AttributeType.FLOAT:
      return { ...base, f: source.f() }
    case ort.AttributeType.INT:
      return { ...base, i: int64(source.i()) }
    case ort.AttributeType.STRING:
      return { ...base, s: Buffer.from(source.s() ?? '') }
    case ort.AttributeType.TENSOR:
      return { ...base, t: tensor(present(source.t())) }
    case ort.AttributeType.GRAPH:
      return { ...base, g: graph(present(source.g())) }
    case ort.AttributeType.FLOATS:
      return { ...base, floats: list(source.floatsLength(), (i) => source.floats(i)) }
    case ort.AttributeType.INTS:
      return { ...base, ints: list(source.intsLength(), (i) => source.ints(i)).map(int64) }
    default:
      throw new Error(`The .ort file has an attribute of unsupported type ${source.type()}.`)
  }
}

function graph(source: ort.Graph): onnx.IGraphProto {
  const values = new Map(list(source.nodeArgsLength(), (i) => source.nodeArgs(i)).map((arg) => [arg.name(), arg]))
  const described = (name: string): onnx.IValueInfoProto => valueInfo(present(values.get(name) ?? null))
  return {
    name: 'graph',
    initializer: list(source.initializersLength(), (i) => source.initializers(i)).map(tensor),
    input: list(source.inputsLength(), (i) => source.inputs(i)).map(described),
    output: list(source.outputsLength(), (i) => source.outputs(i)).map(described),
    node: list(source.nodesLength(), (i) => source.nodes(i)).map((node) => ({
      name: node.name(),
      opType: node.opType(),
      domain: node.domain(),
      input: list(node.inputsLength(), (i) => node.inputs(i)),
      output: list(node.outputsLength(), (i) => node.outputs(i)),
      attribute: list(node.attributesLength(), (i) => node.attributes(i)).map(attribute),
    })),
  }
}

/** Reads ONNX Runtime's frozen format back into plain ONNX, which can be edited and optimised. */
export function ortToOnnx(bytes: Uint8Array): onnx.IModelProto & { graph: onnx.IGraphProto } {
  const model = present(ort.InferenceSession.getRootAsInferenceSession(new ByteBuffer(bytes)).model())
  return {
    irVersion: 8,
    opsetImport: list(model.opsetImportLength(), (i) => model.opsetImport(i))
      .map((opset) => ({ domain: opset.domain() ?? '', version: Number(opset.version()) }))
      .filter(({ domain }) => domain === '' || domain === 'com.microsoft'),
    graph: graph(present(model.graph())),
  }
}
