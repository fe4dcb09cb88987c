import { Check } from 'lucide-react'
import { useState, type ReactNode } from 'react'
import { t } from '../../app/contract/messages.ts'
import { Button } from '../components/button.tsx'
import { Notes } from '../components/notes.tsx'
import { Column, Page } from '../components/page.tsx'
import { Progress } from '../components/progress.tsx'
import { TextField } from '../components/text-field.tsx'
import { useAnswer } from '../components/use-answer.ts'
import { MicrophonePicker } from '../settings/microphone-picker.tsx'
import { ChordSetting, Setting, update, useSettings } from '../settings/setting.tsx'
import { client } from '../state/client.ts'
import { show } from '../state/store.ts'

function Permissions(): ReactNode {
  const [round, setRound] = useState(0)
  const { value: checks, error, isStale } = useAnswer(round, (_, options) => client.system.doctor(undefined, options))
  const wrong =
    checks?.filter(({ name, status }) => ['keys', 'microphone', 'recogniser'].includes(name) && status !== 'ok') ?? []
  if (isStale) return <Progress label={t('guide.checking')} fraction={null} />
  if (wrong.length === 0 && !error)
    return (
      <p className="row">
        <Check /> {t('guide.allowed')}
      </p>
    )
  return (
    <>
      <Notes error={error} warnings={wrong.map(({ detail }) => detail)} />
      <Button onClick={() => setRound(round + 1)}>{t('guide.checkAgain')}</Button>
    </>
  )
}

function finish(): void {
  update({ guided: true })
  show({ workspace: 'captures' })
}

export function Guide(): ReactNode {
  const [practice, setPractice] = useState('')
  return (
    <Page
      title={t('guide.title')}
      actions={
        <Button tone={practice ? 'primary' : 'quiet'} onClick={finish}>
          {t(practice ? 'guide.finish' : 'guide.skip')}
        </Button>
      }
    >
      <Column>
        <p>{t('guide.intro')}</p>
        <div className="card steps">
          <Setting title={t('guide.permissions')} help={t('guide.permissionsHelp')}>
            <Permissions />
          </Setting>
          <Setting title={t('settings.microphone')} help={t('guide.microphoneHelp')}>
            <MicrophonePicker device={useSettings().microphone} />
          </Setting>
          <ChordSetting name="hotkey" />
          <Setting title={t('guide.practice')} help={t('guide.practiceHelp')}>
            <TextField label={t('guide.practice')} rows={3} value={practice} onChange={setPractice} />
            {practice && (
              <p className="row" role="status">
                <Check /> {t('guide.worked')}
              </p>
            )}
          </Setting>
        </div>
      </Column>
    </Page>
  )
}
