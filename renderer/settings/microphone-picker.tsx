import { useState, type ReactNode } from 'react'
import { t } from '../../app/contract/messages.ts'
import { Button } from '../components/button.tsx'
import { DeviceSelect } from '../components/controls.tsx'
import { Meter } from '../components/progress.tsx'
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

  const startTest = (): void =>
    test.start(async (signal) => {
      setHeard(undefined)
      for await (const next of await client.microphones.meter(undefined, { signal })) setHeard(next)
    })
  const choose = (microphone: string | null): void => attempt(client.settings.update({ microphone }))

  return (
    <>
      <div className="row">
        <DeviceSelect
          label={t('settings.microphone')}
          usual={t('settings.systemDevice')}
          devices={devices}
          device={device}
          onChange={choose}
        />
        <Button onClick={test.isRunning ? test.cancel : startTest}>
          {t(test.isRunning ? 'settings.microphoneStop' : 'settings.microphoneTest')}
        </Button>
      </div>
      <Meter level={reading?.level ?? 0} />
      {reading && <p className="muted">{t('settings.microphoneHearing', { device: reading.device })}</p>}
    </>
  )
}
