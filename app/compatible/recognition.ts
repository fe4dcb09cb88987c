import { RECOGNISERS } from '../../models/recogniser-catalog.ts'
import { succeeds } from '../../native/run.ts'
import type { Transcribing } from '../contract/capture-contract.ts'
import type { Core } from '../core.ts'

/**
 * One of our own names is obeyed, and anyone else's leaves the choice to us. Whisper's clients expect the
 * language to be told for them, unless they or Settings name it.
 */
export async function recognitionFor(
  { settings, engines, providers }: Core,
  model: string | null | undefined,
  given: string | null | undefined,
): Promise<Transcribing> {
  const own = RECOGNISERS.find(({ id }) => id === model)?.id ?? providers.named(model, 'recognition')?.stored.id
  if (own || (given && given !== 'auto')) return { model: own, language: given ?? undefined }
  return {
    language:
      (given ? undefined : settings.current.language) ??
      ((await succeeds(engines.whisper.call('check', undefined))) ? 'auto' : undefined),
  }
}
