import { returnFreedMemory } from '../memory.ts'
import type { Job } from '../process/protocol.ts'
import { serve } from '../process/serve.ts'
import { THREADS } from '../threads.ts'
import type { Hypothesis, Recogniser, RecogniserModel, Utterance } from './recogniser.ts'
import type { VoiceDetector, VoiceMemory } from './silero.ts'

// Imported late, so that a runtime that cannot load on this machine gives an error and not a crash.
const ENGINES: Record<string, (folder: string, threads: number) => Promise<Recogniser>> = {
  moonshine: async (folder, threads) => (await import('./moonshine.ts')).openMoonshine(folder, threads),
}

let loaded: { folder: string; recogniser: Recogniser } | undefined
let detector: VoiceDetector | undefined

/** Holds one model at a time. The caller sends one utterance at a time. */
async function load({ engine, folder }: RecogniserModel): Promise<Recogniser> {
  if (loaded?.folder === folder) return loaded.recogniser
  loaded?.recogniser.release()
  loaded = undefined
  try {
    loaded = { folder, recogniser: await ENGINES[engine]!(folder, THREADS) }
  } catch (error) {
    throw new Error(`The model would not load; remove it and download it again. (${(error as Error).message})`, {
      cause: error,
    })
  }
  returnFreedMemory()
  return loaded.recogniser
}

const service = {
  async recognise(input: Utterance & { model: RecogniserModel }, { signal }: Job): Promise<Hypothesis> {
    return (await load(input.model)).recognise(input, signal)
  },
  async detectVoice(input: {
    file: string
    samples: Float32Array
    memory?: VoiceMemory
  }): Promise<ReturnType<VoiceDetector>> {
    detector ??= await (await import('./silero.ts')).openSilero(input.file)
    return detector(input.samples, input.memory)
  },
}

export type RecogniserService = typeof service
serve(service)
