import { VOICE_RATE } from '../../native/speech/voice.ts'
import { api, NEVER } from '../implement.ts'
import { writeSpeech } from '../media/speech-files.ts'
import { readWav } from '../storage/wav.ts'
import { previewOf } from '../voices/previews.ts'
import { withEffects } from './chain.ts'

const PREVIEW_SECONDS = 20

export const effectRoutes = api.effects.router({
  list: api.effects.list.handler(({ context: { core } }) => core.effects.list()),
  save: api.effects.save.handler(({ input, context: { core } }) => core.effects.save(input)),
  preview: api.effects.preview.handler(async ({ input, context: { core }, signal = NEVER }) => {
    const source = input.generation
      ? core.generations.dryTake(input.generation)
      : await previewOf(core, { ...core.voices.find(), effects: [] }, signal)
    const dry = readWav(core.links.resolve(source.audioUrl), 0, PREVIEW_SECONDS * VOICE_RATE)
    const { path, url } = core.links.scratch('wav')
    return { audioUrl: url, duration: await writeSpeech(path, withEffects(dry, input.chain), signal) }
  }),
  delete: api.effects.delete.handler(({ input, context: { core } }) =>
    core.effects.rows.delete(core.effects.own(input.id).id),
  ),
  restore: api.effects.restore.handler(({ input, context: { core } }) => void core.effects.rows.restore(input.id)),
})
