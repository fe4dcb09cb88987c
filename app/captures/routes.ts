import { api, NEVER } from '../implement.ts'
import { retranscribe } from './retranscribe.ts'

export const captureRoutes = api.captures.router({
  list: api.captures.list.handler(({ input, context: { core } }) => core.captures.list(input)),
  get: api.captures.get.handler(({ input, context: { core } }) => core.captures.get(input.id)),
  edit: api.captures.edit.handler(({ input: { id, text }, context: { core } }) => {
    core.captures.rows.update(core.captures.get(id).id, { text })
    return core.captures.get(id)
  }),
  transcribe: api.captures.transcribe.handler(({ input, context: { core }, signal = NEVER }) =>
    retranscribe(core, input, signal),
  ),
  export: api.captures.export.handler(({ input, context: { core } }) => core.captures.export(input.id, input.path)),
  delete: api.captures.delete.handler(({ input, context: { core } }) => core.captures.rows.delete(input.id)),
  restore: api.captures.restore.handler(({ input, context: { core } }) =>
    core.captures.get(core.captures.rows.restore(input.id).id),
  ),
})
