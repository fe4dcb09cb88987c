import { returnFreedMemory } from '../memory.ts'
import type { Job, Service } from '../process/protocol.ts'
import { serve } from '../process/serve.ts'
import { THREADS } from '../threads.ts'
import type { Hypothesis, Recogniser, RecogniserModel, Utterance } from './recogniser.ts'

/** One for the live words, and one for the final text. */
const MOST_LOADED = 2

type Open = (model: RecogniserModel, threads: number) => Promise<Recogniser>

export type RecognitionService = {
  recognise(input: Utterance & { model: RecogniserModel }, job: Job): Promise<Hypothesis & { backend: string }>
}

/** `engine` imports late, so that a runtime that cannot load here gives an error and not a crash. The caller sends one utterance at a time. */
export function serveRecognisers(engine: () => Open | Promise<Open>, more: Service = {}): void {
  const loaded = new Map<string, Recogniser>()

  async function load(model: RecogniserModel): Promise<Recogniser> {
    let recogniser = loaded.get(model.folder)
    loaded.delete(model.folder)
    for (const [folder, unused] of [...loaded].slice(0, loaded.size + 1 - MOST_LOADED)) {
      unused.release()
      loaded.delete(folder)
    }
    try {
      recogniser ??= await (await engine())(model, THREADS).finally(returnFreedMemory)
    } catch (error) {
      if ((error as Error).cause === 'setup') throw error
      throw new Error(`The model would not load; remove it and download it again. (${(error as Error).message})`, {
        cause: error,
      })
    }
    loaded.set(model.folder, recogniser)
    return recogniser
  }

  const service: RecognitionService = {
    async recognise(input, { signal }) {
      const recogniser = await load(input.model)
      const heard = input.samples.length > 0 ? await recogniser.recognise(input, signal) : { text: '', tokens: [] }
      return { ...heard, backend: recogniser.backend ?? 'CPU' }
    },
  }
  serve({ ...service, ...more })
}
