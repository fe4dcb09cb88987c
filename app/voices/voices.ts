import { rmSync } from 'node:fs'
import { KOKORO, VOICE_MODELS } from '../../models/voice-catalog.ts'
import { blendOf, type Speaker, type VoiceModel } from '../../native/speech/voice.ts'
import { conflict, notFound } from '../contract/errors.ts'
import { freeName, sameName } from '../contract/format.ts'
import { t } from '../contract/messages.ts'
import { DEFAULT_SETTINGS } from '../contract/settings.ts'
import type { StoredVoice, Voice } from '../contract/speech-schemas.ts'
import type { Events } from '../events.ts'
import type { ModelLibrary } from '../models/model-library.ts'
import type { Connection } from '../providers/connection.ts'
import type { Providers } from '../providers/providers.ts'
import { forgetAt } from '../providers/speaking.ts'
import type { SettingsStore } from '../settings/settings.ts'
import type { Database } from '../storage/database.ts'
import type { MediaLinks } from '../storage/media-links.ts'
import { Shelf } from '../storage/shelf.ts'
import { voiceModel } from './voice-model.ts'

const FOLDER = 'voices'

interface Parts {
  database: Database
  links: MediaLinks
  events: Events
  models: ModelLibrary
  providers: Providers
  settings: SettingsStore
  closing: AbortSignal
}

export function newVoice(
  known: Pick<StoredVoice, 'name' | 'kind' | 'model' | 'languages'> & Partial<StoredVoice>,
): StoredVoice {
  const profile = { description: '', personality: '', avatar: null, effects: [], output: null }
  return { ...profile, gender: null, speaker: null, blend: null, sample: null, consent: null, likeness: null, ...known }
}

const PRESETS = new Map(
  VOICE_MODELS.flatMap(({ id: model, voices = [] }) =>
    voices.map(({ id, ...preset }) => [
      id,
      newVoice({ ...preset, kind: 'preset', model, blend: model === KOKORO ? blendOf({ [id]: 1 }) : null }),
    ]),
  ),
)

function presetsOf({ stored: { id: model, voices, models }, name: provider }: Connection): [string, StoredVoice][] {
  return (models.speech ? voices : []).map(({ id: remote, name, ...voice }) => [
    `${model}:${remote}`.toLowerCase(),
    newVoice({ ...voice, name: `${name.slice(0, 60)} (${provider})`, kind: 'preset', model, remote }),
  ])
}

/** The catalog's presets, the providers', and the user's own voices. A preset's row holds only what the user has changed. */
export class Voices {
  readonly rows: Shelf<{ id: string; data: Partial<StoredVoice> }>
  readonly #parts: Parts

  constructor(parts: Parts) {
    this.rows = new Shelf(parts.database, parts.events, 'voices', ['data'])
    this.#parts = parts
  }

  sampleFile(id: string): string {
    return this.#parts.links.file(FOLDER, `${id}.wav`)
  }

  /** Where a Piper voice keeps its model. */
  folder(id: string): string {
    return this.#parts.links.file(FOLDER, id)
  }

  list(): Voice[] {
    const rows = new Map(this.rows.list().map(({ id, data }) => [id, data]))
    const installed = new Set(
      VOICE_MODELS.filter(
        ({ id, kind, forTests }) => kind !== 'support' && !forTests && this.#parts.models.isInstalled(id),
      ).map(({ id }) => id),
    )
    const presets = new Map([...PRESETS, ...this.#parts.providers.all.flatMap(presetsOf)])
    // The changes to a provider's voice outlast the provider.
    const ids = [...[...rows.keys()].filter((id) => rows.get(id)!.kind && !presets.has(id)), ...presets.keys()]
    return ids.map((id) =>
      this.present(id, { ...presets.get(id), ...rows.get(id) } as StoredVoice, (model) => installed.has(model)),
    )
  }

  present(
    id: string,
    voice: StoredVoice,
    isInstalled = (model: string): boolean => this.#parts.models.isInstalled(model),
  ): Voice {
    const provider = this.#parts.providers.named(voice.model, 'speech')
    return {
      ...voice,
      id,
      installed: voice.remote ? !!provider && !provider.objection() : voice.model === null || isInstalled(voice.model),
      sampleUrl: voice.sample && this.#parts.links.url(FOLDER, `${id}.wav`),
    }
  }

  /** By its id or its name; the usual voice if neither is given. */
  find(wanted?: string): Voice {
    const voices = this.list()
    const byId = (id: string): Voice | undefined => voices.find((voice) => voice.id === id.trim().toLowerCase())
    if (wanted === undefined) {
      const usual = byId(this.#parts.settings.current.voice)
      return usual && (usual.installed || !usual.remote) ? usual : byId(DEFAULT_SETTINGS.voice)!
    }
    const found = byId(wanted) ?? voices.find(({ name }) => sameName(name, wanted))
    if (!found) throw notFound(t('voices.unknown', { id: wanted }))
    return found
  }

  /** One of the user's own. */
  own(wanted: string): Voice {
    const voice = this.find(wanted)
    if (voice.kind === 'preset') throw conflict(t('voices.isPreset', { name: voice.name }))
    return voice
  }

  /** A preset's name may be used again, but not its id. */
  isTaken(wanted: string, except?: string): boolean {
    return this.list().some(({ id, name, kind }) => id !== except && sameName(kind === 'preset' ? id : name, wanted))
  }

  checkName(name: string, except?: string): void {
    if (this.isTaken(name, except)) throw conflict(t('voices.nameTaken', { name }))
  }

  freeName(name: string, except?: string): string {
    return freeName(name, (each) => this.isTaken(each, except))
  }

  add(id: string, voice: StoredVoice): Voice {
    this.checkName(voice.name)
    this.rows.add({ id, data: voice })
    return this.find(id)
  }

  update(id: string, changes: Partial<StoredVoice>): Voice {
    if (changes.name !== undefined) this.checkName(changes.name, id)
    const row = this.rows.peek(id)
    const data = {
      ...row?.data,
      ...Object.fromEntries(Object.entries(changes).filter(([, value]) => value !== undefined)),
    }
    if (row) this.rows.update(id, { data })
    else this.rows.add({ id, data })
    return this.find(id)
  }

  /** What the engine needs in order to speak as this voice. Fetches a missing starter model. */
  async cast({ id, model, speaker, blend, sample }: Voice): Promise<{ model: VoiceModel; speaker: Speaker }> {
    return {
      model: await voiceModel(this.#parts.models, model ?? { folder: this.folder(id) }),
      speaker: {
        number: speaker ?? undefined,
        blend: blend ?? undefined,
        reference: sample ? { file: this.sampleFile(id), text: sample.transcript } : undefined,
      },
    }
  }

  eraseFiles(id: string): void {
    for (const file of [this.sampleFile(id), this.folder(id)]) rmSync(file, { recursive: true, force: true })
  }

  eraseDeleted(): void {
    const { providers, closing } = this.#parts
    for (const { id, data } of this.rows.expired()) {
      if (data.remote) void forgetAt(providers.named(data.model), data.remote, closing)
      this.eraseFiles(id)
      this.rows.erase(id)
    }
  }
}
