import { streamOf } from '../events.ts'
import { api } from '../implement.ts'

export const transcribeRoute = api.transcribe.handler(({ input, context: { core }, signal }) =>
  streamOf(signal, async (emit, stop) => {
    const options = { model: input.model ?? core.settings.current.recogniser, language: input.language }
    const transcript = await core.transcription.file(input.path, options, stop, (fraction) => emit({ fraction }))
    emit({ fraction: 1, transcript })
  }),
)
