import { streamOf } from '../events.ts'
import { api } from '../implement.ts'

export const transcribeRoute = api.transcribe.handler(({ input, context: { core }, signal }) =>
  streamOf(signal, async (emit, stop) => {
    const transcript = await core.transcription.file(input.path, input, stop, (fraction) => emit({ fraction }))
    emit({ fraction: 1, transcript })
  }),
)
