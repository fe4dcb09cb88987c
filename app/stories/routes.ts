import { createHash } from 'node:crypto'
import { badRequest } from '../contract/errors.ts'
import { t } from '../contract/messages.ts'
import { charactersOf } from '../contract/story/edits.ts'
import { sparing, streamOf } from '../events.ts'
import { api, NEVER } from '../implement.ts'
import { newId } from '../storage/shelf.ts'
import { exportStory, formatOf } from './export/index.ts'
import { importStory, parseText } from './import/index.ts'
import { keepSpoken, listen } from './listening.ts'
import { copyCover, copySound } from './sounds.ts'

const routes = api.stories

export const storyRoutes = routes.router({
  list: routes.list.handler(({ context: { core } }) => core.stories.list()),
  create: routes.create.handler(async ({ input, context: { core }, signal = NEVER }) => {
    const id = newId()
    const audio = core.stories.audio(id)
    try {
      return core.stories.add(id, await importStory(core, input, audio, signal))
    } catch (error) {
      audio.erase()
      throw error
    }
  }),
  render: routes.render.handler(({ input, context: { core }, signal }) =>
    streamOf(signal, async (emit, stop) => {
      const loudness = input.loudness ?? (formatOf(input) === 'm4b' ? 'audiobook' : undefined)
      // The same file finds its lines again, after an edit or an interruption.
      const id = createHash('sha1').update(input.file.path).digest('hex').slice(0, 16)
      const audio = core.stories.audio(id)
      const story = await importStory(core, input, audio, stop)
      core.stories.remember(id, story)
      await exportStory({ core, story, audio, signal: stop, report: sparing(emit) }, { ...input, loudness })
    }),
  ),
  get: routes.get.handler(({ input, context: { core } }) => core.stories.view(input.id)),
  follow: routes.follow.handler(({ input: { id }, context: { core }, signal }) =>
    streamOf(signal, (emit, stop) => {
      const open = core.stories.open(id)
      const { audio, history, edits } = open
      audio.refresh(history.present)
      emit({
        view: core.stories.view(id),
        spoken: Object.fromEntries([...audio.takes.keys()].map((key) => [key, audio.spoken(key)])),
      })
      edits.subscribe(() => emit({ view: core.stories.view(id), spoken: {} }), stop)
      audio.changes.subscribe((key) => emit({ spoken: { [key]: audio.spoken(key) } }), stop)
      core.events.subscribe(
        (event) =>
          event.type === 'changed' &&
          ['voices', 'pronunciations'].includes(event.what) &&
          audio.refresh(history.present),
        stop,
      )
      return keepSpoken(open, stop)
    }),
  ),
  edit: routes.edit.handler(({ input: { id, ...edit }, context: { core } }) => core.stories.edit(id, edit)),
  paste: routes.paste.handler(({ input: { id, after, text }, context: { core } }) => {
    const { items } = parseText(text, '', charactersOf(core.stories.open(id).history.present))
    core.stories.edit(id, { insert: [{ after, items }] })
  }),
  addSound: routes.addSound.handler(
    async ({ input: { id, after, track, at = 0, file, capture, generation }, context: { core }, signal = NEVER }) => {
      const source =
        file ??
        (capture ? { path: core.captures.recording(capture), name: core.captures.get(capture).text } : undefined) ??
        (generation
          ? {
              path: core.links.resolve(core.generations.version(generation).audioUrl),
              name: core.generations.get(generation).text,
            }
          : undefined)
      if (!source) throw badRequest(t('stories.noSource'))
      const sound = await copySound(core, core.stories.open(id).audio, source, track, signal)
      core.stories.edit(id, { insert: [{ after, items: [{ ...sound, pieces: [{ ...sound.pieces[0]!, at }] }] }] })
    },
  ),
  setCover: routes.setCover.handler(async ({ input: { id, path }, context: { core } }) =>
    core.stories.edit(id, { set: { cover: await copyCover(core.stories.open(id).audio, path) } }),
  ),
  undo: routes.undo.handler(({ input, context: { core } }) => core.stories.undo(input.id)),
  redo: routes.redo.handler(({ input, context: { core } }) => core.stories.redo(input.id)),
  play: routes.play.handler(({ input, context: { core }, signal }) =>
    streamOf(signal, async (emit, stop) => {
      const open = core.stories.open(input.id)
      core.playback.stop()
      void keepSpoken(open, stop)
      await core.playback.play((until) => listen(open, input.from, until, emit), core.settings.current.output, stop)
    }),
  ),
  export: routes.export.handler(({ input, context: { core }, signal }) =>
    streamOf(signal, (emit, stop) => {
      const { history, audio } = core.stories.open(input.id)
      return exportStory({ core, story: history.present, audio, signal: stop, report: sparing(emit) }, input)
    }),
  ),
  delete: routes.delete.handler(({ input, context: { core } }) => core.stories.delete(input.id)),
  restore: routes.restore.handler(({ input, context: { core } }) => void core.stories.rows.restore(input.id)),
})
