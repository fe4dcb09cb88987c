import { createHash } from 'node:crypto'
import { existsSync } from 'node:fs'
import { writeFile } from 'node:fs/promises'
import path from 'node:path'
import { surviving } from '../../native/process/supervised.ts'
import type { Hypothesis, Utterance } from '../../native/recognition/recogniser.ts'
import type { Line } from '../../native/speech/voice.ts'
import type { ModelEngines } from '../engines.ts'
import type { ModelLibrary } from '../models/model-library.ts'
import { writeWhole } from '../storage/files.ts'
import { toFloat } from '../storage/wav.ts'
import { runModel } from '../transcription/run-model.ts'
import { voiceModel } from '../voices/voice-model.ts'

export interface Bench {
  engines: ModelEngines
  models: ModelLibrary
  /** For the samples of clones. */
  folder: string
}

async function fileOf({ folder }: Bench, sample: Uint8Array): Promise<string> {
  const file = path.join(folder, `${createHash('sha256').update(sample).digest('hex')}.wav`)
  if (!existsSync(file)) await writeWhole(file, (temporary) => writeFile(temporary, sample))
  return file
}

/** What a worker can do. Each piece carries all that it needs, and can be done twice without harm. */
export const PIECES = {
  async recognise(
    bench: Bench,
    { model, pcm, ...hints }: Omit<Utterance, 'samples'> & { model: string; pcm: Int16Array },
    signal: AbortSignal,
  ): Promise<Hypothesis> {
    await bench.models.require(model)
    return runModel(bench, bench.models.entry(model, 'recogniser'), { ...hints, samples: toFloat(pcm) }, { signal })
  },

  async speak(
    bench: Bench,
    { model: id, line, sample }: { model: string; line: Line; sample?: Uint8Array },
    signal: AbortSignal,
  ): Promise<Float32Array> {
    const model = await voiceModel(bench.models, id)
    const reference = sample && { text: line.speaker.reference!.text, file: await fileOf(bench, sample) }
    const speaker = { ...line.speaker, reference }
    return surviving(() => bench.engines.voice.call('speak', { ...line, speaker, model }, { signal }))
  },
}
export type Pieces = typeof PIECES
