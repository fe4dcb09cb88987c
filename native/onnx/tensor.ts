import { copyMemory } from '../memory.ts'
import { allocator, check, get, ort, type Pointer } from './c-api.ts'

const FLOAT = 1
const INT64 = 7

export function dimensionsOf(shape: Pointer): number[] {
  const dimensions = new BigInt64Array(Number(get(ort.dimensionCount, shape)))
  check(ort.dimensions(shape, dimensions, dimensions.length))
  return Array.from(dimensions, Number)
}

/** A value in the runtime's own memory, so that a cache passes from run to run without a copy. */
export class Tensor {
  readonly handle: Pointer

  constructor(handle: Pointer) {
    this.handle = handle
  }

  static of(data: Float32Array | BigInt64Array, dimensions: number[]): Tensor {
    const type = data instanceof Float32Array ? FLOAT : INT64
    const tensor = new Tensor(get(ort.createTensor, allocator, dimensions, dimensions.length, type))
    copyMemory(get(ort.tensorData, tensor.handle), data, data.byteLength)
    return tensor
  }

  dimensions(): number[] {
    const shape = get(ort.tensorShape, this.handle)
    const dimensions = dimensionsOf(shape)
    ort.releaseShape(shape)
    return dimensions
  }

  floats(offset = 0, length = this.dimensions().reduce((a, b) => a * b, 1)): Float32Array {
    // koffi.decode would keep a few bytes for ever at each call.
    const floats = new Float32Array(length)
    copyMemory(floats, get(ort.tensorData, this.handle) + BigInt(offset * 4), floats.byteLength)
    return floats
  }

  release(): void {
    ort.releaseValue(this.handle)
  }
}
