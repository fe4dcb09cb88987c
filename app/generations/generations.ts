import type { Effect } from '../contract/effects.ts'
import { conflict, notFound } from '../contract/errors.ts'
import { t } from '../contract/messages.ts'
import type { Generation, Version } from '../contract/speech-schemas.ts'
import { withEffects } from '../effects/chain.ts'
import type { EffectPresets } from '../effects/presets.ts'
import type { Events } from '../events.ts'
import { writeSpeech } from '../media/speech-files.ts'
import type { Database } from '../storage/database.ts'
import type { MediaLinks } from '../storage/media-links.ts'
import { newId, Shelf, type Page } from '../storage/shelf.ts'
import { readWav } from '../storage/wav.ts'

const FOLDER = 'speech'

type StoredVersion = Omit<Version, 'audioUrl'>
export type Row = Omit<Generation, 'versions'> & { versions: StoredVersion[]; queuedAt: string }

interface Parts {
  database: Database
  links: MediaLinks
  events: Events
  effects: EffectPresets
}

/** The history: each text that was queued, with a WAV file for each of its versions. */
export class Generations {
  readonly rows: Shelf<Row>
  readonly #parts: Parts

  constructor(parts: Parts) {
    this.rows = new Shelf(
      parts.database,
      parts.events,
      'generations',
      ['effects', 'warnings', 'favourite', 'versions'],
      { columns: ['text'], of: ({ text }) => ({ words: text }) },
    )
    this.#parts = parts
  }

  audioFile(versionId: string): string {
    return this.#parts.links.file(FOLDER, `${versionId}.wav`)
  }

  list({ only, ...page }: Page & { only?: 'favourites' }): Generation[] {
    return this.rows.list(page, only ? "favourite = 'true'" : undefined).map((row) => this.#present(row))
  }

  get(id: string): Generation {
    return this.#present(this.rows.get(id))
  }

  /** The one that the user has chosen, unless another is named. */
  version(id: string, wanted?: string): Version {
    const { versions, versionId } = this.get(id)
    const found = versions.find((version) => version.id === (wanted ?? versionId))
    if (!found)
      throw wanted ? notFound(t('generations.unknownVersion', { id: wanted })) : conflict(t('generations.noAudio'))
    return found
  }

  dryTake(id: string): Version {
    const { take } = this.version(id)
    return this.get(id).versions.find((version) => version.take === take)!
  }

  addVersion(id: string, version: StoredVersion): void {
    const row = this.rows.peek(id)
    this.rows.update(id, { versions: [...row!.versions, version], versionId: version.id })
  }

  /** Returns the id of the version, which becomes the chosen one. */
  async applyEffects(
    id: string,
    effects: Effect[],
    signal: AbortSignal,
    dry: StoredVersion = this.dryTake(id),
  ): Promise<string> {
    if (effects.length === 0) return (this.rows.update(id, { versionId: dry.id }), dry.id)
    const version = { id: newId(), take: dry.take, label: this.#parts.effects.nameOf(effects), effects }
    const duration = await writeSpeech(
      this.audioFile(version.id),
      withEffects(readWav(this.audioFile(dry.id)), effects),
      signal,
    )
    this.addVersion(id, { ...version, duration })
    return version.id
  }

  eraseDeleted(): void {
    for (const { id } of this.rows.expired()) this.rows.erase(id)
    this.#parts.links.sweep(
      FOLDER,
      new Set(this.rows.where('TRUE').flatMap(({ versions }) => versions.map(({ id }) => `${id}.wav`))),
    )
  }

  #present({ queuedAt: _queuedAt, ...row }: Row): Generation {
    return {
      ...row,
      versions: row.versions.map((version) => ({
        ...version,
        audioUrl: this.#parts.links.url(FOLDER, `${version.id}.wav`),
      })),
    }
  }
}
