import { parseChord } from '../contract/chord.ts'
import { api } from '../implement.ts'

export const settingsRoutes = api.settings.router({
  get: api.settings.get.handler(({ context: { core } }) => core.settings.current),
  update: api.settings.update.handler(({ input, context: { core } }) =>
    core.settings.update({
      ...input,
      voice: input.voice && core.voices.find(input.voice).id,
      hotkey: input.hotkey && parseChord(input.hotkey).join('+'),
      recogniser: input.recogniser && core.models.entry(input.recogniser, 'recogniser').id,
    }),
  ),
})
