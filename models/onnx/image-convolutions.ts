import { onnx } from 'ort-schema/protobuf/onnx.js'
import { INT64, node } from './graph.ts'

/**
 * Has the convolutions from `tensor` on treat sound as an image one row high. The runtime has its
 * fast blocked kernels only for images. All else after that tensor must go element by element.
 */
export function imageConvolutions(graph: onnx.IGraphProto, tensor: string): void {
  const at = graph.node!.findIndex(({ output }) => output![0] === tensor)
  const derived = new Set([tensor])
  graph.node![at]!.output = ['row']
  graph.node!.splice(at + 1, 0, node('Unsqueeze', ['row', 'height'], tensor))
  graph.initializer!.push({ name: 'height', dims: [1], dataType: INT64, int64Data: [2] })
  for (const each of graph.node!) {
    if (!each.input!.some((name) => derived.has(name))) continue
    derived.add(each.output![0]!)
    if (!each.opType!.startsWith('Conv')) continue
    graph.initializer!.find(({ name }) => name === each.input![1])!.dims!.splice(2, 0, 1)
    for (const attribute of each.attribute!) {
      const [first = 0, second = 0] = attribute.ints!
      if (attribute.type === onnx.AttributeProto.AttributeType.INTS)
        attribute.ints = attribute.name === 'pads' ? [0, first, 0, second] : [1, first]
    }
  }
}
