import type { ReactNode } from 'react'
import { t } from '../../app/contract/messages.ts'
import { Settings } from '../../app/contract/schemas.ts'
import { DeviceSelect, Select } from '../components/controls.tsx'
import { Column, Page, Section } from '../components/page.tsx'
import { client } from '../state/client.ts'
import { queries } from '../state/queries.ts'
import { attempt, useStore } from '../state/store.ts'
import { ChordPicker } from './chord-picker.tsx'
import { MicrophonePicker } from './microphone-picker.tsx'
import { Pronunciations } from './pronunciations.tsx'
import { Setting } from './setting.tsx'

const update = (changes: Partial<Settings>): void => attempt(client.settings.update(changes))

export function SettingsPage(): ReactNode {
  const settings = useStore((state) => state.live.settings)
  const recognisers = useStore((state) => state.live.models).filter(({ kind }) => kind === 'recogniser')
  const { data: outputs } = queries.useOutputsQuery(undefined, { refetchOnMountOrArgChange: true })
  return (
    <Page title={t('settings.title')}>
      <Column>
        <Section title={t('settings.dictation')}>
          <Setting title={t('settings.hotkey')} help={t('settings.hotkeyHelp')}>
            <ChordPicker chord={settings.hotkey} onPick={(hotkey) => update({ hotkey })} />
          </Setting>
          <Setting title={t('settings.microphone')} help={t('settings.microphoneHelp')}>
            <MicrophonePicker device={settings.microphone} />
          </Setting>
          <Setting title={t('settings.model')} help={t('settings.modelHelp')}>
            <Select
              label={t('settings.model')}
              value={settings.recogniser}
              onChange={(recogniser) => update({ recogniser })}
            >
              {recognisers.map(({ id, name, installed }) => (
                <option key={id} value={id} disabled={!installed}>
                  {installed ? name : t('settings.modelMissing', { name })}
                </option>
              ))}
            </Select>
          </Setting>
        </Section>
        <Section title={t('settings.speech')}>
          <Setting title={t('settings.output')} help={t('settings.outputHelp')}>
            <DeviceSelect
              label={t('settings.output')}
              usual={t('settings.systemDevice')}
              devices={outputs}
              device={settings.output}
              onChange={(output) => update({ output })}
            />
          </Setting>
        </Section>
        <Pronunciations />
        <Section title={t('settings.appearance')}>
          <Setting title={t('settings.theme')} help={t('settings.themeHelp')}>
            <Select
              label={t('settings.theme')}
              value={settings.theme}
              onChange={(theme) => update({ theme: Settings.shape.theme.parse(theme) })}
            >
              {Settings.shape.theme.options.map((theme) => (
                <option key={theme} value={theme}>
                  {t(`theme.${theme}`)}
                </option>
              ))}
            </Select>
          </Setting>
        </Section>
      </Column>
    </Page>
  )
}
