import { useState, type ReactNode } from 'react'
import { t } from '../../app/contract/messages.ts'
import { Button } from '../components/button.tsx'
import { useTask } from '../components/use-task.ts'
import { client } from '../state/client.ts'
import { queries } from '../state/queries.ts'
import { attempt } from '../state/store.ts'

const DEVICE_POLL_MS = 3000

export function MicrophonePicker({ device }: { device: string | null }): ReactNode {
  const { data: devices } = queries.useMicrophonesQuery(undefined, {
    pollingInterval: DEVICE_POLL_MS,
    refetchOnMountOrArgChange: true,
  })
  const [heard, setHeard] = useState<{ level: number; device: string }>()
  const test = useTask()
  const reading = test.isRunning ? heard : undefined
  const percent = Math.round(100 * (reading?.level ?? 0))

  const startTest = (): void =>
    test.start(async (signal) => {
      setHeard(undefined)
      for await (const next of await client.microphones.meter(undefined, { signal })) setHeard(next)
    })
  const choose = (name: string): void =>
    attempt(client.settings.update({ microphone: name || null }).then(() => test.isRunning && startTest()))

  return (
    <>
      <div className="row">
        <select
          className="field grow"
          aria-label={t('settings.microphone')}
          value={device ?? ''}
          onChange={({ target }) => choose(target.value)}
        >
          <option value="">{t('settings.microphoneDefault')}</option>
          {device && !devices?.includes(device) && (
            <option value={device}>{devices ? t('settings.microphoneGone', { device }) : device}</option>
          )}
          {[...new Set(devices)].map((name) => (
            <option key={name}>{name}</option>
          ))}
        </select>
        <Button onClick={test.isRunning ? test.cancel : startTest}>
          {t(test.isRunning ? 'settings.microphoneStop' : 'settings.microphoneTest')}
        </Button>
      </div>
      <div className="meter" role="meter" aria-label={t('settings.microphoneLevel')} aria-valuenow={percent}>
        <i style={{ width: `${percent}%` }} />
      </div>
      {reading && <p className="muted">{t('settings.microphoneHearing', { device: reading.device })}</p>}
    </>
  )
}
