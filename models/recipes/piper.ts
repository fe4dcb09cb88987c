import { appendFile, copyFile, readdir, readFile, writeFile } from 'node:fs/promises'
import path from 'node:path'
import { metadataBytes } from '../onnx/graph.ts'

interface PiperConfig {
  audio: { sample_rate: number }
  espeak: { voice: string }
  num_speakers: number
  phoneme_id_map: Record<string, number[]>
}

/**
 * sherpa-onnx reads from the model's metadata and a token list what Piper keeps in a JSON file.
 * Returns the voice's language, as eSpeak names it.
 */
export async function convertPiper(weights: string, configFile: string, ready: string): Promise<string> {
  const config: PiperConfig = JSON.parse((await readFile(configFile, 'utf8')).trim())
  const { voice } = config.espeak
  const model = path.join(ready, 'model.onnx')
  await copyFile(weights, model)
  await appendFile(
    model,
    metadataBytes({
      model_type: 'vits',
      comment: 'piper',
      language: voice,
      voice,
      has_espeak: 1,
      n_speakers: config.num_speakers,
      sample_rate: config.audio.sample_rate,
    }),
  )
  const symbols = Object.entries(config.phoneme_id_map).filter(([symbol]) => /^.$/u.test(symbol))
  await writeFile(path.join(ready, 'tokens.txt'), symbols.map(([symbol, [id]]) => `${symbol} ${id}\n`).join(''))
  return voice
}

export async function preparePiper(raw: string, ready: string): Promise<void> {
  const weights = path.join(raw, (await readdir(raw)).find((name) => name.endsWith('.onnx')) ?? '')
  await convertPiper(weights, `${weights}.json`, ready)
}
