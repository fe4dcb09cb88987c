import { appendFile, readdir, readFile, rename, writeFile } from 'node:fs/promises'
import path from 'node:path'
import { onnx } from 'ort-schema/protobuf/onnx.js'

interface PiperConfig {
  audio: { sample_rate: number }
  espeak: { voice: string }
  num_speakers: number
  phoneme_id_map: Record<string, number[]>
}

/** sherpa-onnx reads from the model's metadata and a token list what Piper keeps in a JSON file. */
export async function preparePiper(raw: string, ready: string): Promise<void> {
  const weights = path.join(raw, (await readdir(raw)).find((name) => name.endsWith('.onnx')) ?? '')
  const config: PiperConfig = JSON.parse(await readFile(`${weights}.json`, 'utf8'))
  const metadata = {
    model_type: 'vits',
    comment: 'piper',
    language: config.espeak.voice,
    voice: config.espeak.voice,
    has_espeak: 1,
    n_speakers: config.num_speakers,
    sample_rate: config.audio.sample_rate,
  }
  const model = path.join(ready, 'model.onnx')
  await rename(weights, model)
  // Protobuf messages concatenate, so this adds the entries without reading the weights.
  const metadataProps = Object.entries(metadata).map(([key, value]) => ({ key, value: String(value) }))
  await appendFile(model, onnx.ModelProto.encode({ metadataProps }).finish())
  const symbols = Object.entries(config.phoneme_id_map).filter(([symbol]) => /^.$/u.test(symbol))
  await writeFile(path.join(ready, 'tokens.txt'), symbols.map(([symbol, [id]]) => `${symbol} ${id}\n`).join(''))
}
