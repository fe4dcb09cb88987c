import type { ReactNode } from 'react'
import type { Effect } from '../../app/contract/effects.ts'
import { t } from '../../app/contract/messages.ts'
import type { Voice } from '../../app/contract/speech-schemas.ts'
import { queries } from '../state/queries.ts'
import { Select } from './controls.tsx'
import { languageName } from './language.ts'

/** The user's own voices first, and then the presets by language. */
export function VoiceOptions({ voices }: { voices: Voice[] }): ReactNode {
  const groupOf = ({ kind, remote, languages }: Voice): string =>
    kind !== 'preset' ? t('voices.own') : remote ? t('providers.title') : languageName(languages[0]!)
  return [...new Set(voices.map(groupOf))].map((group) => (
    <optgroup key={group} label={group}>
      {voices
        .filter((voice) => groupOf(voice) === group)
        .map(({ id, name }) => (
          <option key={id} value={id}>
            {name}
          </option>
        ))}
    </optgroup>
  ))
}

export function EffectsSelect({
  label,
  chain,
  onChange,
}: {
  label: string
  chain: Effect[]
  onChange: (chain: Effect[]) => void
}): ReactNode {
  const { data: presets = [] } = queries.useEffectsQuery()
  const chosen =
    chain.length === 0
      ? ''
      : (presets.find((preset) => JSON.stringify(preset.chain) === JSON.stringify(chain))?.id ?? 'custom')
  return (
    <Select
      label={label}
      value={chosen}
      onChange={(id) => onChange(presets.find((preset) => preset.id === id)?.chain ?? [])}
    >
      <option value="">{t('effects.none')}</option>
      {chosen === 'custom' && <option value="custom">{t('effects.custom')}</option>}
      {presets.map(({ id, name }) => (
        <option key={id} value={id}>
          {name}
        </option>
      ))}
    </Select>
  )
}
