import path from 'node:path'
import { PRONUNCIATION } from '../../models/voice-catalog.ts'
import type { VoiceModel } from '../../native/speech/voice.ts'
import type { ModelLibrary } from '../models/model-library.ts'

/** What the engine loads for one of the catalog's models, or for a Piper voice's folder. Fetches a missing starter. */
export async function voiceModel(models: ModelLibrary, source: string | { folder: string }): Promise<VoiceModel> {
  const isOwn = typeof source === 'object'
  await models.require(isOwn ? PRONUNCIATION : source)
  return {
    ...(isOwn
      ? { engine: 'piper', ...source }
      : { engine: models.entry(source).engine, folder: models.folder(source) }),
    pronunciation: path.join(models.folder(PRONUNCIATION), 'espeak-ng-data'),
  }
}
