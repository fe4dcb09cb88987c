import { VOICE_RATE } from '../../native/speech/voice.ts'
import { withEffects } from '../effects/chain.ts'
import { streamOf } from '../events.ts'
import { api, NEVER } from '../implement.ts'
import { saveSpeech } from '../media/speech-files.ts'
import { toPcm } from '../storage/wav.ts'
import { piecesOf } from './text/script.ts'

const CHECKED_LENGTH = 2000

export const speechRoutes = api.speech.router({
  check: api.speech.check.handler(({ input, context: { core } }) => {
    const { script } = core.speech.plan(input)
    let spoken = ''
    for (const { piece } of piecesOf(script)) {
      spoken += typeof piece === 'number' ? `[pause ${piece}s] ` : `${piece.text} `
      if (spoken.length > CHECKED_LENGTH) break
    }
    return { spoken: spoken.trim(), warnings: script.warnings }
  }),
  warm: api.speech.warm.handler(({ input, context: { core } }) => core.speech.warm(core.voices.find(input.voice))),
  say: api.speech.say.handler(({ input, context: { core }, signal }) =>
    streamOf(signal, async (emit, stop) => {
      const plan = core.speech.plan(input)
      const device = input.device ? await core.playback.find(input.device) : plan.device
      for (const warning of plan.script.warnings) emit({ fraction: 0, warning })
      const blocks = (until: AbortSignal): AsyncIterable<Float32Array> =>
        withEffects(
          core.speech.render(plan, {
            signal: until,
            isLive: !input.path,
            onProgress: (fraction) => emit({ fraction }),
          }),
          plan.effects,
        )
      await (input.path ? saveSpeech(core, blocks(stop), input.path, stop) : core.playback.play(blocks, device, stop))
      emit({ fraction: 1 })
    }),
  ),
  stream: api.speech.stream.handler(async function* ({ input, context: { core }, signal = NEVER }) {
    const plan = core.speech.plan(input)
    for (const warning of plan.script.warnings) yield { pcm: '', sampleRate: VOICE_RATE, warning }
    for await (const block of withEffects(core.speech.render(plan, { signal, isLive: true }), plan.effects)) {
      yield { pcm: Buffer.from(toPcm(block).buffer).toString('base64'), sampleRate: VOICE_RATE }
    }
  }),
})

export const pronunciationRoutes = api.pronunciations.router({
  list: api.pronunciations.list.handler(({ context: { core } }) => core.pronunciations.list()),
  set: api.pronunciations.set.handler(({ input, context: { core } }) => core.pronunciations.set(input)),
  remove: api.pronunciations.remove.handler(({ input, context: { core } }) => core.pronunciations.remove(input.word)),
})
