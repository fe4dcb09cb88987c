import { api } from '../implement.ts'

const routes = api.meeting

export const meetingRoutes = routes.router({
  state: routes.state.handler(({ context: { core } }) => core.meeting.state),
  start: routes.start.handler(({ input, context: { core } }) =>
    core.meeting.start(input).then(() => core.meeting.state),
  ),
  pause: routes.pause.handler(({ input, context: { core } }) => {
    core.meeting.pause(input.isPaused)
    return core.meeting.state
  }),
  mark: routes.mark.handler(({ input, context: { core } }) => core.meeting.mark(input.text)),
  stop: routes.stop.handler(({ context: { core } }) => ({ id: core.meeting.stop() })),
})
