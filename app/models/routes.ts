import { DEFAULT_RECOGNISER } from '../../models/recogniser-catalog.ts'
import { conflict } from '../contract/errors.ts'
import { t } from '../contract/messages.ts'
import { api } from '../implement.ts'

export const modelRoutes = api.models.router({
  list: api.models.list.handler(({ context: { core } }) => core.models.list()),
  pull: api.models.pull.handler(async ({ input, context: { core } }) => {
    const { name, terms, installed } = core.models.get(input.id)
    if (terms && !installed && !input.acceptTerms) throw conflict(t('models.termsFirst', { name, terms }))
    await core.models.pull(input.id)
    return core.models.get(input.id)
  }),
  cancel: api.models.cancel.handler(({ input, context: { core } }) => core.models.cancel(input.id)),
  import: api.models.import.handler(async ({ input, context: { core } }) => {
    await core.models.import(input.id, input.folder)
    return core.models.get(input.id)
  }),
  remove: api.models.remove.handler(async ({ input, context: { core } }) => {
    const { id } = core.models.entry(input.id)
    await core.models.remove(id)
    const { modes, languageModel, recogniser, finalRecogniser } = core.settings.current
    const unlessGone = (model: string | null): string | null => (model === id ? null : model)
    core.settings.update({
      languageModel: unlessGone(languageModel),
      finalRecogniser: unlessGone(finalRecogniser),
      modes: modes.map((mode) => ({
        ...mode,
        recogniser: unlessGone(mode.recogniser),
        languageModel: unlessGone(mode.languageModel),
      })),
    })
    if (recogniser !== id) return
    const other = core.models.list().find(({ kind, installed }) => kind === 'recogniser' && installed)
    core.settings.update({ recogniser: other?.id ?? DEFAULT_RECOGNISER, language: null })
  }),
})
