import { serveRecognisers, type RecognitionService } from './serve-recognisers.ts'
import type { VoiceDetector, VoiceMemory } from './silero.ts'

let detector: VoiceDetector | undefined

const voiceActivity = {
  async detectVoice(input: {
    file: string
    samples: Float32Array
    memory?: VoiceMemory
  }): Promise<ReturnType<VoiceDetector>> {
    detector ??= await (await import('./silero.ts')).openSilero(input.file)
    return detector(input.samples, input.memory)
  },
}

export type RecogniserService = RecognitionService & typeof voiceActivity
serveRecognisers(async () => (await import('./moonshine.ts')).openMoonshine, voiceActivity)
