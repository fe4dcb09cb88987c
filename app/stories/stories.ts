import { existsSync } from 'node:fs'
import { badRequest, describe } from '../contract/errors.ts'
import { t } from '../contract/messages.ts'
import { applyEdit, linesOf } from '../contract/story/edits.ts'
import { keyOf, voiceOf } from '../contract/story/layout.ts'
import { MOST_ITEMS, type Edit, type Story, type StorySummary, type StoryView } from '../contract/story/schemas.ts'
import { Topic } from '../events.ts'
import { History } from '../storage/history.ts'
import { Shelf } from '../storage/shelf.ts'
import { withFullCast } from './casting.ts'
import { StoryAudio, type AudioParts } from './story-audio.ts'

export interface OpenStory {
  history: History<Story>
  audio: StoryAudio
  edits: Topic<void>
}

/** The files of the cover and the sounds. */
export function filesOf({ cover, items }: Story): string[] {
  return [
    ...new Set([...(cover ? [cover] : []), ...items.flatMap((item) => (item.kind === 'sound' ? [item.file] : []))]),
  ]
}

/** The keys of every take of every line. */
export function takesOf(story: Story): string[] {
  return linesOf(story).flatMap((line) =>
    Array.from({ length: line.takes }, (_, index) =>
      keyOf({ ...line, take: index + 1 }, voiceOf(story, line.character)),
    ),
  )
}

/** Each story is a row, saved at every edit, and a folder with its own copy of all its audio. */
export class Stories {
  readonly rows: Shelf<StorySummary & { story: Story }>
  readonly #parts: AudioParts
  readonly #open = new Map<string, OpenStory>()

  constructor(parts: AudioParts) {
    this.rows = new Shelf(parts.database, parts.events, 'stories', ['story'])
    this.#parts = parts
  }

  list(): StorySummary[] {
    return this.#parts.database
      .prepare('SELECT id, title, author, lines, updatedAt FROM stories WHERE deletedAt IS NULL ORDER BY seq DESC')
      .all() as StorySummary[]
  }

  audio(id: string): StoryAudio {
    return this.#open.get(id)?.audio ?? new StoryAudio(id, this.#parts)
  }

  open(id: string): OpenStory {
    const opened = this.#open.get(id) ?? {
      history: new History(this.rows.get(id).story),
      audio: this.audio(id),
      edits: new Topic(),
    }
    this.#open.set(id, opened)
    return opened
  }

  view(id: string): StoryView {
    const { history, audio } = this.open(id)
    const { present: story, canUndo, canRedo } = history
    return { story, canUndo, canRedo, links: Object.fromEntries(filesOf(story).map((name) => [name, audio.url(name)])) }
  }

  /** Casts whoever has no voice yet. */
  cast(story: Story): Story {
    if (story.items.length > MOST_ITEMS) throw badRequest(t('stories.tooManyLines', { most: MOST_ITEMS }))
    const { voices } = this.#parts
    return withFullCast(story, voices.list(), voices.find().id)
  }

  add(id: string, story: Story): StorySummary {
    const row = this.#row(id, story)
    this.rows.add(row)
    return row
  }

  /** Keeps the audio under this id for a day from now, as that of a deleted story is kept. */
  remember(id: string, story: Story): void {
    if (!this.rows.peek(id)) this.add(id, story)
    this.rows.update(id, { ...this.#row(id, story), deletedAt: new Date().toISOString() })
  }

  edit(id: string, edit: Edit): void {
    const { history, audio } = this.open(id)
    let next: Story
    try {
      next = this.cast(applyEdit(history.present, edit))
    } catch (error) {
      throw badRequest(describe(error))
    }
    const known = new Set(filesOf(history.present))
    if (!filesOf(next).every((name) => known.has(name) || existsSync(audio.file(name))))
      throw badRequest(t('stories.foreignFile'))
    if (JSON.stringify(next) === JSON.stringify(history.present)) return
    history.push(next)
    this.#save(id, () => history.undo())
  }

  undo(id: string): void {
    const { history } = this.open(id)
    history.undo()
    this.#save(id, () => history.redo())
  }

  redo(id: string): void {
    const { history } = this.open(id)
    history.redo()
    this.#save(id, () => history.undo())
  }

  delete(id: string): void {
    this.rows.delete(id)
    this.#open.delete(id)
  }

  /** Also frees old audio that no line uses, in stories with no undo that could want it back. */
  eraseDeleted(): void {
    for (const { id } of this.rows.expired()) {
      this.audio(id).erase()
      this.rows.erase(id)
    }
    for (const { id } of this.list().filter((each) => !this.#open.has(each.id))) {
      const [{ story }, audio] = [this.rows.get(id), this.audio(id)]
      audio.sweep(new Set([...filesOf(story), ...takesOf(story).map((key) => audio.takes.get(key)?.file)]))
    }
  }

  #row(id: string, story: Story): StorySummary & { story: Story } {
    return {
      id,
      story,
      title: story.title,
      author: story.author,
      lines: linesOf(story).length,
      updatedAt: new Date().toISOString(),
    }
  }

  /** What could not be saved must not be shown as saved. */
  #save(id: string, takeBack: () => void): void {
    const { history, edits } = this.open(id)
    try {
      this.rows.update(id, this.#row(id, history.present))
    } catch (error) {
      takeBack()
      throw error
    }
    edits.publish()
  }
}
