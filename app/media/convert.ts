import { writeWhole } from '../storage/files.ts'
import { toPcm, WavWriter } from '../storage/wav.ts'
import type { Transcription } from '../transcription/transcription.ts'

/** Copies any audio or video file as one of our own WAV files, and returns its length in seconds. */
export async function convert(
  { transcription }: { transcription: Transcription },
  { from, to, rate }: { from: string; to: string; rate: number },
  signal: AbortSignal,
  onProgress?: (fraction: number | null) => void,
): Promise<number> {
  let duration = 0
  await writeWhole(to, async (temporary) => {
    const wav = new WavWriter(temporary, rate)
    const append = async (samples: Float32Array, fraction: number | null): Promise<void> => {
      wav.append(toPcm(samples))
      onProgress?.(fraction)
    }
    await transcription
      .decoded(from, rate)(signal, append)
      .finally(() => (duration = wav.close()))
  })
  return duration
}
