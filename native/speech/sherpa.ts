import { createRequire } from 'node:module'
import { THREADS } from '../threads.ts'

export interface Audio {
  samples: Float32Array
  sampleRate: number
}

type Resampler = Record<'resample' | 'flush', (samples: Float32Array) => Float32Array>

interface Binding {
  OfflineTts: { createAsync(config: object): Promise<{ generateAsync(request: object): Promise<Audio> }> }
  LinearResampler: new (from: number, to: number) => Resampler
  readWave(file: string, externalBuffer: false): Audio
}

const sherpa = (): Binding => createRequire(import.meta.url)('sherpa-onnx-node')

// Electron refuses the binding's external buffers, which are its default.
export function readWave(file: string): Audio {
  return sherpa().readWave(file, false)
}

export function resampler(from: number, to: number): Resampler {
  return new (sherpa().LinearResampler)(from, to)
}

export function resampled({ samples, sampleRate }: Audio, rate: number): Float32Array {
  return sampleRate === rate || samples.length === 0 ? samples : resampler(sampleRate, rate).flush(samples)
}

export async function openTts(
  model: object,
  numThreads = THREADS,
): Promise<(text: string, config: object) => Promise<Audio>> {
  const tts = await sherpa().OfflineTts.createAsync({ model: { ...model, numThreads } })
  // At any other scale, the binding cuts the pauses inside a sentence.
  return (text, config) =>
    tts.generateAsync({
      text,
      enableExternalBuffer: false,
      generationConfig: { speed: 1, sid: 0, silenceScale: 1, ...config },
    })
}
