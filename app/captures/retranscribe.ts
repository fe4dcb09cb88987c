import { existsSync } from 'node:fs'
import { SAMPLE_RATE } from '../../native/recognition/recogniser.ts'
import { conflict, describe } from '../contract/errors.ts'
import { t } from '../contract/messages.ts'
import type { Capture, Transcript } from '../contract/schemas.ts'
import type { Refiner } from '../refine/refiner.ts'
import type { SettingsStore } from '../settings/settings.ts'
import { sealWav } from '../storage/wav.ts'
import type { Transcription } from '../transcription/transcription.ts'
import type { Captures } from './captures.ts'

interface Parts {
  captures: Captures
  transcription: Transcription
  settings: SettingsStore
  refiner: Refiner
}

/** By the rules of its mode, if it had one. A prompt is not run again, since its selection is gone. */
async function refinedText({ refiner }: Parts, { text, language }: Transcript, mode: string | null): Promise<string> {
  return (await refiner.byRules(text, { mode: refiner.mode(mode && mode !== 'raw' ? 'clean' : 'raw'), language })).text
}

/** The old text stays until the new one is whole, so a failure or a cancel loses nothing. */
export async function retranscribe(
  parts: Parts,
  {
    id,
    model = parts.settings.current.recogniser,
    discardEdits,
  }: { id: string; model?: string; discardEdits?: boolean },
  signal: AbortSignal,
): Promise<Capture> {
  const { captures, transcription } = parts
  const before = captures.get(id)
  if (before.text !== before.refinedText && !discardEdits) throw conflict(t('captures.edited'))
  const transcript = await transcription.file(captures.recording(id), { model }, signal)
  const details = { refinedText: await refinedText(parts, transcript, before.mode) }
  if (captures.get(id).text !== before.text) throw conflict(t('captures.edited'))
  captures.saveTranscript(id, transcript, transcript.text ? null : t('dictation.noSpeech'), details)
  return captures.get(id)
}

/** Finishes what the last run left unfinished. Only the owner of the data folder may call it. */
export async function recoverCaptures(
  { captures, transcription, settings }: Parts,
  signal: AbortSignal,
): Promise<void> {
  const recoverable = captures.unfinished().filter((id) => {
    const file = captures.audioFile(id)
    const duration = existsSync(file) ? sealWav(file, SAMPLE_RATE) : 0
    if (duration > 0) captures.rows.update(id, { status: 'transcribing', duration })
    else captures.erase(id)
    return duration > 0
  })
  for (const id of recoverable) {
    try {
      const transcript = await transcription.file(
        captures.audioFile(id),
        { model: settings.current.recogniser },
        signal,
      )
      captures.saveTranscript(id, transcript, t('captures.recovered'))
    } catch (error) {
      if (signal.aborted) return
      captures.rows.update(id, { status: 'failed', notice: describe(error) })
    }
  }
}
