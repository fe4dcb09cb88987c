import { slices } from '../../native/samples.ts'
import { streamOf } from '../events.ts'
import { api } from '../implement.ts'
import { peaksOf, rateOf, readWav } from '../storage/wav.ts'

const REPORTS_PER_SECOND = 10

export const mediaRoutes = api.media.router({
  outputs: api.media.outputs.handler(({ context: { core } }) => core.playback.devices()),
  peaks: api.media.peaks.handler(({ input, context: { core } }) => peaksOf(core.links.resolve(input.audioUrl))),
  play: api.media.play.handler(({ input, context: { core }, signal }) =>
    streamOf(signal, async (emit, stop) => {
      const file = core.links.resolve(input.audioUrl)
      const rate = await rateOf(file)
      async function* blocks(): AsyncGenerator<Float32Array> {
        let position = Math.round(input.from * rate)
        for await (const block of readWav(file, position)) {
          for (const slice of slices(block, rate / REPORTS_PER_SECOND)) {
            emit(position / rate)
            position += slice.length
            yield slice
          }
        }
      }
      core.playback.stop()
      await core.playback.play(blocks, input.device, stop, rate)
    }),
  ),
  reveal: api.media.reveal.handler(({ input, context: { core } }) => {
    const path = core.links.resolve(input.audioUrl)
    core.shell?.reveal(path)
    return { path }
  }),
  stop: api.media.stop.handler(({ context: { core } }) => core.playback.stop()),
  upload: api.media.upload.handler(({ context: { core } }) => core.links.scratch('upload')),
})
