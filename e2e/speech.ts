import { execFileSync } from 'node:child_process'
import { createHash } from 'node:crypto'
import { existsSync, mkdirSync, renameSync } from 'node:fs'
import { createRequire } from 'node:module'
import path from 'node:path'
import envPaths from 'env-paths'

export const MODELS = process.env.ANTIPHON_MODELS_DIR || path.join(envPaths('antiphon', { suffix: '' }).cache, 'models')
const CACHE = path.resolve(import.meta.dirname, '../node_modules/.cache/test-speech')

/** The recognisers are sure of each of these words. In Joe's voice they are not of "please", or of an article. */
export const REPORT = 'You should send your report before the meeting.'
/** Voiced throughout, so that its median pitch is steady. */
export const VOICED = 'We were all away on a long and lonely lane.'

const sherpa = createRequire(import.meta.url)('sherpa-onnx-node')
let voice: { generate(request: object): { samples: Float32Array; sampleRate: number } } | undefined

/** A WAV of the text with no silence around it. The voice's randomness is off, so every run hears the same. */
export function spoken(text: string): string {
  const file = path.join(CACHE, `${createHash('sha1').update(text).digest('hex')}.wav`)
  if (existsSync(file)) return file
  const [model, tokens] = ['model.onnx', 'tokens.txt'].map((name) => path.join(MODELS, 'piper-joe-whole', name))
  const dataDir = path.join(MODELS, 'espeak-data/espeak-ng-data')
  voice ??= new sherpa.OfflineTts({
    model: { vits: { model, tokens, dataDir, noiseScale: 1e-6, noiseScaleW: 1e-6 }, numThreads: 2 },
  })
  const { samples, sampleRate } = voice!.generate({ text, sid: 0, speed: 1 })
  const isLoud = (sample: number): boolean => Math.abs(sample) > 0.005
  mkdirSync(CACHE, { recursive: true })
  sherpa.writeWave(`${file}.${process.pid}`, {
    samples: samples.slice(samples.findIndex(isLoud), samples.findLastIndex(isLoud)),
    sampleRate,
  })
  renameSync(`${file}.${process.pid}`, file)
  return file
}

/** In another voice or language, by the product's own Kokoro. */
export function spokenBy(name: string, text: string): string {
  const file = path.join(CACHE, `${createHash('sha1').update(`${name} ${text}`).digest('hex')}.wav`)
  const command = [path.resolve(import.meta.dirname, '../bin/antiphon.js'), 'say', text, '--voice', name, '-o', file]
  if (!existsSync(file))
    execFileSync(process.execPath, command, {
      env: { ...process.env, ANTIPHON_DATA_DIR: path.join(CACHE, `data-${process.pid}`) },
    })
  return file
}

/** Text without its case and punctuation, which recognisers are free to choose. */
export function words(text: string): string {
  return (text.toLowerCase().match(/[\p{L}\p{N}]+(?:'\p{L}+)*/gu) ?? []).join(' ')
}
