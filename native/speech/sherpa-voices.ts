import path from 'node:path'
import { cleanEnding } from './reference.ts'
import { openTts, readWave, resampled } from './sherpa.ts'
import { VOICE_RATE, type Line, type Synthesiser, type VoiceModel } from './voice.ts'

/** Pocket TTS hears this much of a sample, and would otherwise cut it in the middle of a word. */
const POCKET_SECONDS = 10
const SLOWEST_CHARACTERS_PER_SECOND = 6

interface Family {
  /** The binding's name for it, and its files by the binding's names. */
  key: string
  files: Record<string, string>
  spells?: boolean
  request(line: Line): object
}

function reference({ speaker }: Line, seconds?: number): object {
  const { samples, sampleRate } = readWave(speaker.reference!.file)
  return { referenceAudio: cleanEnding(samples, sampleRate, seconds), referenceSampleRate: sampleRate }
}

const bySpeaker = ({ speaker }: Line): object => ({ sid: speaker.number ?? 0 })

export const FAMILIES: Record<string, Family> = {
  piper: { key: 'vits', files: { model: 'model.onnx', tokens: 'tokens.txt' }, spells: true, request: bySpeaker },
  kitten: {
    key: 'kitten',
    files: { model: 'model.int8.onnx', voices: 'voices.bin', tokens: 'tokens.txt' },
    spells: true,
    request: bySpeaker,
  },
  supertonic: {
    key: 'supertonic',
    files: {
      durationPredictor: 'duration_predictor.int8.onnx',
      textEncoder: 'text_encoder.int8.onnx',
      vectorEstimator: 'vector_estimator.int8.onnx',
      vocoder: 'vocoder.int8.onnx',
      ttsJson: 'tts.json',
      unicodeIndexer: 'unicode_indexer.bin',
      voiceStyle: 'voice.bin',
    },
    request: (line) => ({ ...bySpeaker(line), numSteps: 5, extra: { lang: line.language.split('-')[0] } }),
  },
  pocket: {
    key: 'pocket',
    files: {
      lmFlow: 'lm_flow.int8.onnx',
      lmMain: 'lm_main.int8.onnx',
      encoder: 'encoder.onnx',
      decoder: 'decoder.int8.onnx',
      textConditioner: 'text_conditioner.onnx',
      vocabJson: 'vocab.json',
      tokenScoresJson: 'token_scores.json',
    },
    request: (line) => ({ ...reference(line, POCKET_SECONDS), numSteps: 2 }),
  },
  zipvoice: {
    key: 'zipvoice',
    files: {
      encoder: 'encoder.int8.onnx',
      decoder: 'decoder.int8.onnx',
      tokens: 'tokens.txt',
      lexicon: 'lexicon.txt',
      vocoder: 'vocos_24khz.onnx',
    },
    spells: true,
    // The model goes on from the sample, so its text must end as plainly as its sound does.
    request: (line) => ({
      ...reference(line),
      referenceText: line.speaker.reference!.text.replace(/[^\p{L}\p{N}]*$/u, '.'),
      numSteps: 4,
    }),
  },
}

export async function openSherpaVoice({ engine, folder, pronunciation }: VoiceModel): Promise<Synthesiser> {
  const family = FAMILIES[engine]!
  const files = Object.fromEntries(
    Object.entries(family.files).map(([field, name]) => [field, path.join(folder, name)]),
  )
  const config = { [family.key]: { ...files, ...(family.spells && { dataDir: pronunciation }) } }
  const generate = await openTts(config)
  return async (line) => {
    const speak = async (): Promise<Float32Array> =>
      resampled(await generate(line.text, family.request(line)), VOICE_RATE)
    const speech = await speak()
    if (!line.speaker.reference || speech.length / VOICE_RATE < 2 + line.text.length / SLOWEST_CHARACTERS_PER_SECOND)
      return speech
    // A cloning model sometimes repeats a short line, or runs on into noise.
    return [speech, await speak()].sort((a, b) => a.length - b.length)[0]!
  }
}
