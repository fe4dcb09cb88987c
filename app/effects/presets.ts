import type { Effect, EffectPreset } from '../contract/effects.ts'
import { conflict, notFound } from '../contract/errors.ts'
import { t } from '../contract/messages.ts'
import { sameName } from '../contract/format.ts'
import type { Effects } from '../contract/speech-schemas.ts'
import type { Events } from '../events.ts'
import type { Database } from '../storage/database.ts'
import { newId, Shelf } from '../storage/shelf.ts'

const BUILT_IN: Record<string, Effect[]> = {
  Robotic: [{ type: 'chorus', params: { rate_hz: 0.2, depth: 1, feedback: 0.35, centre_delay_ms: 7, mix: 0.5 } }],
  Radio: [
    { type: 'highpass', params: { cutoff_frequency_hz: 300 } },
    { type: 'lowpass', params: { cutoff_frequency_hz: 3500 } },
    { type: 'compressor', params: { threshold_db: -15, ratio: 6, attack_ms: 5, release_ms: 50 } },
    { type: 'gain', params: { gain_db: 6 } },
  ],
  'Echo Chamber': [
    { type: 'reverb', params: { room_size: 0.85, damping: 0.3, wet_level: 0.45, dry_level: 0.55, width: 1 } },
    { type: 'delay', params: { delay_seconds: 0.25, feedback: 0.3, mix: 0.2 } },
  ],
  'Deep Voice': [
    { type: 'pitch_shift', params: { semitones: -3 } },
    { type: 'lowpass', params: { cutoff_frequency_hz: 6000 } },
    { type: 'compressor', params: { threshold_db: -18, ratio: 3, attack_ms: 10, release_ms: 150 } },
  ],
}

export class EffectPresets {
  readonly rows: Shelf<Omit<EffectPreset, 'builtIn'>>

  constructor(database: Database, events: Events) {
    this.rows = new Shelf(database, events, 'effects', ['chain'])
  }

  list(): EffectPreset[] {
    return [
      ...Object.entries(BUILT_IN).map(([name, chain]) => ({
        id: name.toLowerCase().replace(' ', '-'),
        name,
        chain,
        builtIn: true,
      })),
      ...this.rows
        .list()
        .toReversed()
        .map((row) => ({ ...row, builtIn: false })),
    ]
  }

  find(wanted: string): EffectPreset {
    const presets = this.list()
    const found = presets.find(({ id, name }) => id === wanted || sameName(name, wanted))
    if (!found) throw notFound(t('effects.choose', { id: wanted, known: presets.map(({ name }) => name).join(', ') }))
    return found
  }

  /** One of the user's own. */
  own(wanted: string): EffectPreset {
    const preset = this.find(wanted)
    if (preset.builtIn) throw conflict(t('effects.builtIn', { name: preset.name }))
    return preset
  }

  resolve(effects: Effects): Effect[] {
    return typeof effects !== 'string' ? effects : sameName(effects, 'none') ? [] : this.find(effects).chain
  }

  nameOf(chain: Effect[]): string {
    return (
      this.list().find((preset) => JSON.stringify(preset.chain) === JSON.stringify(chain))?.name ?? t('effects.custom')
    )
  }

  save({ id, name, chain }: { id?: string; name: string; chain: Effect[] }): EffectPreset {
    const namesake = this.list().find((preset) => sameName(preset.name, name))
    const wanted = id ?? namesake?.id
    const existing = wanted === undefined ? undefined : this.own(wanted)
    if (sameName(name, 'none') || (namesake && namesake.id !== existing?.id))
      throw conflict(t('effects.nameTaken', { name }))
    const row = { id: existing?.id ?? newId(), name, chain }
    if (existing) this.rows.update(row.id, row)
    else this.rows.add(row)
    return { ...row, builtIn: false }
  }

  eraseDeleted(): void {
    for (const { id } of this.rows.expired()) this.rows.erase(id)
  }
}
