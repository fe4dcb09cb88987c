import { existsSync, writeFileSync } from 'node:fs'
import path from 'node:path'
import type { CatalogEntry } from '../../models/entry.ts'
import { surviving, type Supervised } from '../../native/process/supervised.ts'
import type { Hypothesis, RecogniserModel, Utterance } from '../../native/recognition/recogniser.ts'
import type { RecognitionService } from '../../native/recognition/serve-recognisers.ts'
import { THREADS } from '../../native/threads.ts'
import type { ModelEngines } from '../engines.ts'
import type { ModelLibrary } from '../models/model-library.ts'
import { turnsOn } from '../turns.ts'

/** Moonshine's decoder keeps one core busy, and the other engines all of them. */
export const lanesOf = (engine: string): number => (engine === 'moonshine' ? THREADS : 1)

/** One utterance through one of the catalog's recognisers, in its turn. */
export function runModel(
  { engines, models }: { engines: ModelEngines; models: ModelLibrary },
  { id, engine }: CatalogEntry,
  utterance: Utterance,
  { signal, isUrgent = false }: { signal: AbortSignal; isUrgent?: boolean },
): Promise<Hypothesis> {
  const name = engine === 'moonshine' ? 'recogniser' : engine === 'whisper' ? 'whisper' : 'sherpa'
  const process = engines[name] as Supervised<RecognitionService>
  // A graphics card that has failed once is left alone, until the model is installed again.
  const failedGpu = path.join(models.folder(id), 'gpu-failed')
  const onCrash = (): void =>
    void (name === 'whisper' && models.backends.get(id) !== 'CPU' && writeFileSync(failedGpu, ''))
  process.staysUp ||= isUrgent
  return turnsOn(process, lanesOf(engine)).take(isUrgent, signal, async (turn) => {
    const model = (): RecogniserModel => ({
      engine,
      folder: models.folder(id),
      onlyCpu: name === 'whisper' && existsSync(failedGpu),
    })
    const heard = await surviving(
      () => process.call('recognise', { ...utterance, model: model() }, { signal: turn }),
      onCrash,
    )
    models.runsOn(id, heard.backend)
    return heard
  })
}
