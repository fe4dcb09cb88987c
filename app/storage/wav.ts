import { appendFileSync, closeSync, createReadStream, openSync, statSync, writeSync } from 'node:fs'

const HEADER_BYTES = 44
/** Players read a length this large as "to the end of the file". */
const UNKNOWN_LENGTH = 0x7fff0000
const PEAK_COUNT = 400

function header(sampleRate: number, dataBytes: number): Buffer {
  const bytes = Buffer.from('RIFF....WAVEfmt ....................data....')
  bytes.writeUInt32LE(HEADER_BYTES - 8 + dataBytes, 4)
  bytes.writeUInt32LE(16, 16)
  bytes.writeUInt16LE(1, 20)
  bytes.writeUInt16LE(1, 22)
  bytes.writeUInt32LE(sampleRate, 24)
  bytes.writeUInt32LE(sampleRate * 2, 28)
  bytes.writeUInt16LE(2, 32)
  bytes.writeUInt16LE(16, 34)
  bytes.writeUInt32LE(dataBytes, 40)
  return bytes
}

export function toFloat(samples: Int16Array): Float32Array {
  return Float32Array.from(samples, (sample) => sample / 32768)
}

export function toPcm(samples: Float32Array): Int16Array {
  return Int16Array.from(samples, (sample) => Math.max(-32768, Math.min(32767, Math.round(sample * 32768))))
}

/** Writes the true length into one of our files, closed or cut short, and returns it in seconds. */
export function sealWav(file: string, sampleRate: number): number {
  const dataBytes = Math.max(0, statSync(file).size - HEADER_BYTES) & ~1
  const descriptor = openSync(file, 'r+')
  writeSync(descriptor, header(sampleRate, dataBytes))
  closeSync(descriptor)
  return dataBytes / 2 / sampleRate
}

/** 16-bit mono that is a playable file at every moment, so that a crash loses nothing. */
export class WavWriter {
  readonly #file: string
  readonly #sampleRate: number
  readonly #descriptor: number

  constructor(file: string, sampleRate: number) {
    this.#file = file
    this.#sampleRate = sampleRate
    this.#descriptor = openSync(file, 'w')
    appendFileSync(this.#descriptor, header(sampleRate, UNKNOWN_LENGTH))
  }

  append(samples: Int16Array): void {
    appendFileSync(this.#descriptor, new Uint8Array(samples.buffer, samples.byteOffset, samples.byteLength))
  }

  /** Returns the length in seconds. */
  close(): number {
    closeSync(this.#descriptor)
    return sealWav(this.#file, this.#sampleRate)
  }
}

/** Reads one of our own files in blocks. */
async function* readWav(file: string): AsyncGenerator<Int16Array> {
  for await (const chunk of createReadStream(file, { start: HEADER_BYTES }) as AsyncIterable<Buffer>) {
    yield new Int16Array(new Uint8Array(chunk).buffer, 0, chunk.length >> 1)
  }
}

/** The loudest sample, from 0 to 1, in each of a fixed number of stretches. */
export async function peaksOf(file: string): Promise<number[]> {
  const scale = PEAK_COUNT / Math.max(1, (statSync(file).size - HEADER_BYTES) / 2)
  const peaks = new Uint16Array(PEAK_COUNT)
  let position = 0
  for await (const block of readWav(file)) {
    for (const sample of block) {
      const index = Math.floor(position++ * scale)
      peaks[index] = Math.max(peaks[index] ?? 0, Math.abs(sample))
    }
  }
  return Array.from(peaks, (peak) => Math.round(peak / 32.768) / 1000)
}
