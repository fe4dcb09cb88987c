import { appendFile, copyFile, readdir, readFile, writeFile } from 'node:fs/promises'
import path from 'node:path'
import { onnx } from 'ort-schema/protobuf/onnx.js'
import { convolutionsAsProducts } from '../onnx/convolutions.ts'
import { Editor } from '../onnx/editor.ts'
import { FLOAT, INT64, metadataBytes, modelBytes, node, opsetOf, port, subgraph } from '../onnx/graph.ts'
import { imageConvolutions } from '../onnx/image-convolutions.ts'

/** Where the text has been laid out in frames, and the mask over those. */
const [FRAMES, MASK] = ['/Add_output_0', '/Cast_2_output_0']
const DECODER_INPUT = '/Mul_7_output_0'

interface PiperConfig {
  audio: { sample_rate: number }
  espeak: { voice: string }
  inference: { noise_scale: number; length_scale: number; noise_w: number }
  num_speakers: number
  phoneme_id_map: Record<string, number[]>
}

/**
 * sherpa-onnx reads from the model's metadata and a token list what Piper keeps in a JSON file.
 * Returns the voice's language, as eSpeak names it.
 */
export async function convertPiper(
  weights: string,
  configFile: string,
  ready: string,
  name = 'model.onnx',
): Promise<string> {
  const config: PiperConfig = JSON.parse((await readFile(configFile, 'utf8')).trim())
  const { voice } = config.espeak
  const model = path.join(ready, name)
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

async function weightsIn(raw: string): Promise<string> {
  return path.join(raw, (await readdir(raw)).find((name) => name.endsWith('.onnx')) ?? '')
}

/** Cuts the model in two. sherpa-onnx is left a model that only spells: its "audio" is the tokens. */
export async function preparePiper(raw: string, ready: string): Promise<void> {
  const weights = await weightsIn(raw)
  const { audio, inference }: PiperConfig = JSON.parse(await readFile(`${weights}.json`, 'utf8'))
  const model = onnx.ModelProto.decode(await readFile(weights))
  const graph = model.graph!
  const sound = subgraph(graph, [port(FRAMES), port(MASK)])
  // The decoder stays in floats: rounding there would be heard as hiss.
  imageConvolutions(sound, DECODER_INPUT)
  for (const [name, part] of Object.entries({ layout: subgraph(graph, graph.input!, [port(FRAMES)]), sound })) {
    const editor = new Editor(part)
    convolutionsAsProducts(editor)
    await writeFile(path.join(ready, `${name}.onnx`), modelBytes(editor.result(), opsetOf(model)))
  }
  const speller = {
    input: [port('input', INT64), port('input_lengths', INT64), port('scales')],
    node: [node('Cast', ['input'], 'output', { to: FLOAT })],
    output: [port('output')],
  }
  await writeFile(weights, modelBytes(speller))
  await convertPiper(weights, `${weights}.json`, ready, 'speller.onnx')
  const scales = [inference.noise_scale, inference.length_scale, inference.noise_w]
  await writeFile(path.join(ready, 'voice.json'), JSON.stringify({ sampleRate: audio.sample_rate, scales }))
}

export async function prepareWholePiper(raw: string, ready: string): Promise<void> {
  const weights = await weightsIn(raw)
  await convertPiper(weights, `${weights}.json`, ready)
}
