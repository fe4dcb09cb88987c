import type { StoredVoice } from '../../contract/speech-schemas.ts'
import type { Database } from '../../storage/database.ts'

export interface SampleExtra {
  id: string
  text: string
  seconds: number
}
export interface ItemExtra {
  generation: string
  pinned: string | null
  copied: string
  track: number
  created_at: string
}

/** What Voicebox records of each thing and Antiphon has no place for. A row goes when its thing is erased. */
interface Kinds {
  profile: {
    /** A profile with nothing to speak from is not yet a voice. */
    draft: StoredVoice | null
    samples: SampleExtra[]
    /** The samples that the voice was last made from. */
    madeFrom: string
    channels: string[]
    language: string
    voice_type: string
    preset_engine: string | null
    preset_voice_id: string | null
    design_prompt: string | null
    default_engine: string | null
    created_at: string
    updated_at: string
  }
  generation: {
    seed: number | null
    instruct: string | null
    engine: string | null
    model_size: string | null
    source: string
    versions: Record<string, { label?: string | null; source?: string | null; created_at: string }>
  }
  capture: { source: string; language: string | null; refined: string | null; flags: object | null }
  story: { description: string | null; created_at: string; items: Record<string, ItemExtra> }
  preset: { description: string | null; created_at: string }
  channel: { name: string; device_ids: string[]; created_at: string }
  binding: { default_engine: string | null }
  settings: Record<string, unknown>
  /** The id that a thing had in Voicebox. It outlasts the thing, so that a second import brings nothing back. */
  origin: { uuid: string }
}
export type Extra<Kind extends keyof Kinds> = Partial<Kinds[Kind]>

type Parts = { database: Database }

export function extraOf<Kind extends keyof Kinds>({ database }: Parts, kind: Kind, id: string): Extra<Kind> {
  const row = database.prepare('SELECT data FROM voicebox WHERE id = ? AND kind = ?').get(id, kind) as
    { data: string } | undefined
  return JSON.parse(row?.data ?? '{}')
}

export function allExtras<Kind extends keyof Kinds>({ database }: Parts, kind: Kind): (Extra<Kind> & { id: string })[] {
  const rows = database.prepare('SELECT id, data FROM voicebox WHERE kind = ? ORDER BY rowid').all(kind) as {
    id: string
    data: string
  }[]
  return rows.map(({ id, data }) => ({ ...JSON.parse(data), id }))
}

export function setExtra<Kind extends keyof Kinds>(parts: Parts, kind: Kind, id: string, changes: Extra<Kind>): void {
  const data = { ...extraOf(parts, kind, id), ...JSON.parse(JSON.stringify(changes)) }
  parts.database
    .prepare('INSERT INTO voicebox (id, kind, data) VALUES (?, ?, ?) ON CONFLICT DO UPDATE SET data = excluded.data')
    .run(id, kind, JSON.stringify(data))
}

export function eraseExtra({ database }: Parts, kind: keyof Kinds, id: string): void {
  database.prepare('DELETE FROM voicebox WHERE id = ? AND kind = ?').run(id, kind)
}

/** Our ids are as long as a UUID's last group, so each can stand for the other. */
export const idOf = (uuid: string): string =>
  /^[\da-f]{8}(?:-[\da-f]{4}){3}-([\da-f]{12})$/i.exec(uuid)?.[1]?.toLowerCase() ?? uuid

export function uuidOf(parts: Parts, id: string): string {
  return /^[\da-f]{12}$/.test(id) ? (extraOf(parts, 'origin', id).uuid ?? `00000000-0000-4000-8000-${id}`) : id
}

export const now = (): string => new Date().toISOString()

/** In UTC, with microseconds and no zone. */
export const stamp = (iso = '1970-01-01T00:00:00.000Z'): string => iso.replace('Z', '000')
