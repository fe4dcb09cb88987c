import { t } from '../contract/messages.ts'
import { aborted, streamOf } from '../events.ts'
import { api } from '../implement.ts'
import { meter } from './microphones.ts'

export const microphoneRoutes = api.microphones.router({
  list: api.microphones.list.handler(async ({ context: { core } }) => (await core.microphones.devices()).devices),
  meter: api.microphones.meter.handler(({ context: { core }, signal }) =>
    streamOf(signal, (emit, stop) => {
      let device = ''
      const measure = meter((level) => emit({ level, device }))
      return core.microphones.listen(core.settings.current.microphone, stop, (event) => {
        device = event.device
        if (event.type === 'audio') measure(event.samples)
      })
    }),
  ),
})

export const dictationRoutes = api.dictation.router({
  state: api.dictation.state.handler(({ context: { core } }) => core.dictation.state),
  toggle: api.dictation.toggle.handler(({ input, context: { core } }) => {
    core.dictation.toggle(input?.paste)
    return core.dictation.state
  }),
  cancel: api.dictation.cancel.handler(({ context: { core } }) => {
    core.dictation.cancel()
    return core.dictation.state
  }),
  attach: api.dictation.attach.handler(({ input, context: { core }, signal }) =>
    streamOf(signal, async (emit, stop) => {
      core.dictation.override(input, stop)
      core.dictation.results.subscribe(emit, stop)
      await core.warmUp.settled(stop)
      const { recogniser, problem } = core.warmUp.readiness
      if (recogniser === 'failed') throw new Error(problem ?? '')
      if (problem) emit({ type: 'notice', text: problem })
      const hotkey = input.hotkey ?? core.settings.current.hotkey
      emit({ type: 'ready', text: problem ? t('dictation.readyWithoutKeys') : t('dictation.ready', { hotkey }) })
      await aborted(stop)
    }),
  ),
})
