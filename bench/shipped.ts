import { execFileSync, spawn } from 'node:child_process'
import { existsSync, writeFileSync } from 'node:fs'
import path from 'node:path'
import { createInterface } from 'node:readline'
import { buildSync } from 'esbuild'
import { MODELS } from '../e2e/speech.ts'
import { VOICE_MODELS } from '../models/voice-catalog.ts'
import { openTts } from '../native/speech/sherpa.ts'

const CACHE = path.resolve('node_modules/.cache/bench')
const PIPER = 'piper-tts==1.8.0'

const PIPER_TIMER = `
import json, sys, time
from piper import PiperVoice
voice = PiperVoice.load(sys.argv[1])
for text in sys.stdin:
    start = time.perf_counter()
    times = [1000 * (time.perf_counter() - start) for chunk in voice.synthesize(text) if chunk.audio_int16_bytes]
    print(json.dumps({"first": times[0], "whole": times[-1]}), flush=True)
`

type Installer = typeof import('../models/install.ts') &
  typeof import('../models/recipes/kokoro.ts') &
  typeof import('../models/onnx/graph.ts')

/** Bundled, since the ONNX classes are found only through the build's alias. */
function installer(): Promise<Installer> {
  const contents = ['install', 'recipes/kokoro', 'onnx/graph'].map((name) => `export * from './${name}.ts'`).join('\n')
  const outfile = path.join(CACHE, 'installer.cjs')
  buildSync({ stdin: { contents, resolveDir: 'models' }, bundle: true, platform: 'node', outfile })
  return import(outfile).then((module) => module.default)
}

/** A model's files as they are published. */
async function unprepared(id: string): Promise<string> {
  const entry = { ...VOICE_MODELS.find((each) => each.id === id)!, recipe: undefined }
  await (await installer()).pull(CACHE, entry, { signal: new AbortController().signal, onProgress() {} })
  return path.join(CACHE, id)
}

/** Python's own Piper, kept warm, and timed from inside. */
export async function pythonPiper(): Promise<{
  time(text: string): Promise<{ first: number; whole: number }>
  close(): void
}> {
  const model = path.join(await unprepared('piper-joe'), 'en_US-joe-medium.onnx')
  const home = path.join(CACHE, 'python')
  if (!existsSync(path.join(home, 'bin/piper'))) {
    execFileSync('python3', ['-m', 'venv', home])
    execFileSync(path.join(home, 'bin/pip'), ['install', '--quiet', PIPER], { stdio: 'ignore' })
  }
  const python = spawn(path.join(home, 'bin/python'), ['-c', PIPER_TIMER, model], {
    stdio: ['pipe', 'pipe', 'inherit'],
  })
  const lines = createInterface(python.stdout)[Symbol.asyncIterator]()
  return {
    async time(text) {
      python.stdin.write(`${text}\n`)
      return JSON.parse((await lines.next()).value!)
    },
    close: () => void python.stdin.end(),
  }
}

/** Kokoro with its integer convolutions, as `af_heart`, in sherpa-onnx. */
export async function shippedKokoro(): Promise<(text: string) => Promise<unknown>> {
  const [raw, tools] = [await unprepared('kokoro'), await installer()]
  const model = path.join(CACHE, 'kokoro.onnx')
  writeFileSync(model, Buffer.concat([await tools.shippedKokoro(raw), tools.metadataBytes(tools.KOKORO_METADATA)]))
  const [tokens, dataDir] = ['kokoro/tokens.txt', 'espeak-data/espeak-ng-data'].map((name) => path.join(MODELS, name))
  const generate = await openTts({
    kokoro: { model, voices: path.join(raw, 'voices/af_heart.bin'), tokens, dataDir, lang: 'en-us' },
  })
  return (text) => generate(text, {})
}
