import { readFile, writeFile } from 'node:fs/promises'
import path from 'node:path'
import { sha256Of } from '../download.ts'
import { modelBytes, node, port, weights } from '../onnx/graph.ts'
import { bandEdges, BINS, melWeight } from './mel.ts'

// The file is a pickle, which must never be executed. It is pinned by its hash, so its tensors are read by position.
const SHA256 = '39373b86598fa3da9fcddee6142382efe09777e8d37dc9c0561f41f0070f134e'
const LINEAR = { weights: 7731, bias: 6699 }
const LAYERS = [
  { width: 40, input: 269_883, recurrent: 433_723, biases: 5_676_603 },
  { width: 256, input: 1_482_299, recurrent: 2_530_875, biases: 5_684_795 },
  { width: 256, input: 3_579_451, recurrent: 4_628_027, biases: 5_692_987 },
]
const SIZE = 256
/** PyTorch keeps the gates as input, forget, cell, output; ONNX as input, output, forget, cell. */
const GATE_ORDER = [0, 3, 1, 2]
const [WINDOW, HOP, BANDS] = [400, 160, 40]

function table(rows: number, columns: number, at: (row: number, column: number) => number): Float32Array {
  return new Float32Array(rows * columns).map((_, index) => at(Math.floor(index / columns), index % columns))
}

/** Audio to the power in each mel band. The Fourier transform is a convolution with its own basis. */
function spectrum(edges: number[]): Uint8Array {
  const turn = (2 * Math.PI) / WINDOW
  const basis = table(
    2 * BINS,
    WINDOW,
    (row, at) => (0.5 - 0.5 * Math.cos(turn * at)) * (row < BINS ? Math.cos : Math.sin)(turn * (row % BINS) * at),
  )
  const filters = table(2 * BINS, BANDS, (row, band) => melWeight(edges, band, row % BINS))
  return modelBytes({
    input: [port('audio')],
    output: [port('bands')],
    initializer: [weights('basis', [2 * BINS, 1, WINDOW], basis), weights('filters', [2 * BINS, BANDS], filters)],
    node: [
      node('Conv', ['audio', 'basis'], 'parts', { strides: [HOP], pads: [WINDOW / 2, WINDOW / 2] }),
      node('Mul', ['parts', 'parts'], 'power'),
      node('Transpose', ['power'], 'frames', { perm: [0, 2, 1] }),
      node('MatMul', ['frames', 'filters'], 'bands'),
    ],
  })
}

function encoder(file: Buffer): Uint8Array {
  const floats = (offset: number, count: number): Float32Array =>
    new Float32Array(count).map((_, index) => file.readFloatLE(offset + 4 * index))
  const gates = (offset: number, each: number): Float32Array =>
    table(4, each, (gate, index) => file.readFloatLE(offset + 4 * (GATE_ORDER[gate]! * each + index)))
  return modelBytes({
    input: [port('layer0')],
    output: [port('embedding')],
    initializer: [
      ...LAYERS.flatMap(({ width, input, recurrent, biases }, n) => [
        weights(`W${n}`, [1, 4 * SIZE, width], gates(input, SIZE * width)),
        weights(`R${n}`, [1, 4 * SIZE, SIZE], gates(recurrent, SIZE * SIZE)),
        weights(`B${n}`, [1, 8 * SIZE], Float32Array.of(...gates(biases, SIZE), ...gates(biases + 16 * SIZE, SIZE))),
      ]),
      weights('linear', [SIZE, SIZE], floats(LINEAR.weights, SIZE * SIZE)),
      weights('bias', [SIZE], floats(LINEAR.bias, SIZE)),
    ],
    node: [
      ...LAYERS.flatMap((_, n) => [
        node('LSTM', [`layer${n}`, `W${n}`, `R${n}`, `B${n}`], [`all${n}`, `last${n}`], { hidden_size: SIZE }),
        node('Squeeze', [`all${n}`], `layer${n + 1}`, { axes: [1] }),
      ]),
      node('Squeeze', ['last2'], 'state', { axes: [0] }),
      node('Gemm', ['state', 'linear', 'bias'], 'projected', { transB: 1 }),
      node('Relu', ['projected'], 'rectified'),
      node('LpNormalization', ['rectified'], 'embedding'),
    ],
  })
}

export async function prepareSpeakerEncoder(raw: string, ready: string): Promise<void> {
  const file = path.join(raw, 'pretrained.pt')
  if ((await sha256Of(file)) !== SHA256) throw new Error('pretrained.pt does not match its checksum')
  await writeFile(path.join(ready, 'encoder.onnx'), encoder(await readFile(file)))
  await writeFile(path.join(ready, 'spectrum.onnx'), spectrum(bandEdges(BANDS)))
  await writeFile(path.join(ready, 'bands.json'), JSON.stringify(bandEdges(BANDS)))
}
