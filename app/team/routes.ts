import { conflict } from '../contract/errors.ts'
import { t } from '../contract/messages.ts'
import { api } from '../implement.ts'

const routes = api.team

export const teamRoutes = routes.router({
  list: routes.list.handler(({ context: { core } }) => core.team.list()),
  add: routes.add.handler(({ input, context: { core } }) => core.team.add(input)),
  update: routes.update.handler(({ input: { id, ...limits }, context: { core } }) => core.team.update(id, limits)),
  remove: routes.remove.handler(async ({ input, context: { core } }) => ({ folder: await core.team.remove(input.id) })),
  issue: routes.issue.handler(({ input, context: { core } }) => core.team.issue(input.id, input.label, input.scopes)),
  revoke: routes.revoke.handler(({ input, context: { core } }) => core.team.revoke(input.id)),
  grant: routes.grant.handler(({ input, context: { core } }) => core.team.grant(input.id, input.credits)),
  ledger: routes.ledger.handler(({ input, context: { core } }) =>
    core.team.ledger.entries(core.team.get(input.id).id, input.limit, input.offset),
  ),
})

export const accountRoute = api.account.handler(({ context: { core } }) => {
  if (!core.account) throw conflict(t('team.ownerHasNone'))
  return core.account.standing
})
