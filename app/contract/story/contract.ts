import { eventIterator } from '@orpc/contract'
import * as z from 'zod'
import { ById, route } from '../route.ts'
import { AbsolutePath, Id, Text } from '../schemas.ts'
import { Name } from '../speech-schemas.ts'
import { Edit, LOUDNESS, SOUND_TRACKS, Spoken, STORY_FORMATS, StorySummary, StoryView } from './schemas.ts'

const File = z.object({ path: AbsolutePath, name: z.string().max(500).optional() })
const After = ById.extend({ after: Id.nullable() })

export const StorySource = z.object({
  file: File.optional(),
  text: Text.optional(),
  encoding: Id.optional(),
  title: z.string().max(300).optional(),
  author: z.string().max(300).optional(),
  cover: AbsolutePath.optional(),
  cast: z.array(z.object({ character: Name, voice: Id })).optional(),
  /** Gives quoted speech its own lines. */
  quotes: z.boolean().optional(),
})
export type StorySource = z.infer<typeof StorySource>

export const Exporting = z.object({
  /** A folder, when split. Without one, the result is a link. */
  path: AbsolutePath.optional(),
  /** By default, what the path ends in. */
  format: z.enum(STORY_FORMATS).optional(),
  split: z.enum(['chapters', 'stems']).optional(),
  loudness: z.enum(LOUDNESS).optional(),
  /** Looped under the whole story, for this export alone. */
  music: AbsolutePath.optional(),
})
export type Exporting = z.infer<typeof Exporting>

const ExportStep = z.object({
  stage: z.enum(['speaking', 'measuring', 'writing', 'done']),
  fraction: z.number(),
  warning: z.string().optional(),
  files: z.array(z.string()).optional(),
  url: z.string().optional(),
})
export type ExportStep = z.infer<typeof ExportStep>

export const storyContract = {
  list: route('GET', '/stories', 'Stories, newest first').output(z.array(StorySummary)),
  create: route('POST', '/stories', 'Start a story: empty, or from a script, a document, subtitles or an archive')
    .input(StorySource)
    .output(StorySummary),
  render: route(
    'POST',
    '/stories/render',
    'A file as finished audio, with no story kept. Its lines are remembered for a day',
  )
    .input(StorySource.extend({ file: File }).extend(Exporting.shape))
    .output(eventIterator(ExportStep)),
  get: route('GET', '/stories/{id}', 'One story').input(ById).output(StoryView),
  follow: route(
    'POST',
    '/stories/{id}/follow',
    'The story and its audio, then every change. Its lines are spoken while anyone follows',
  )
    .input(ById)
    .output(eventIterator(z.object({ view: StoryView.optional(), spoken: z.record(z.string(), Spoken.nullable()) }))),
  edit: route('PATCH', '/stories/{id}', 'Change it').input(ById.extend(Edit.shape)).output(z.void()),
  paste: route('POST', '/stories/{id}/script', 'Add lines in the script format')
    .input(After.extend({ text: Text }))
    .output(z.void()),
  addSound: route('POST', '/stories/{id}/sounds', 'Add a copy of a file, a capture or a generation')
    .input(
      After.extend({
        track: z.enum(SOUND_TRACKS),
        at: z.number().optional(),
        file: File.optional(),
        capture: Id.optional(),
        generation: Id.optional(),
      }),
    )
    .output(z.void()),
  setCover: route('POST', '/stories/{id}/cover', 'Use a JPEG or PNG as its cover')
    .input(ById.extend({ path: AbsolutePath }))
    .output(z.void()),
  undo: route('POST', '/stories/{id}/undo', 'Undo the last edit').input(ById).output(z.void()),
  redo: route('POST', '/stories/{id}/redo', 'Redo it').input(ById).output(z.void()),
  play: route('POST', '/stories/{id}/play', 'Play on this machine, reporting the position')
    .input(ById.extend({ from: z.number().min(0) }))
    .output(eventIterator(z.number())),
  export: route('POST', '/stories/{id}/export', 'Write it as audio, subtitles or an archive')
    .input(ById.extend(Exporting.shape))
    .output(eventIterator(ExportStep)),
  delete: route('DELETE', '/stories/{id}', 'Delete it; it can be restored for a day').input(ById).output(z.void()),
  restore: route('POST', '/stories/{id}/restore', 'Undo a delete').input(ById).output(z.void()),
}
