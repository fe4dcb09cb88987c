import { Mic, Square } from 'lucide-react'
import { useState, type ReactNode } from 'react'
import { t } from '../../app/contract/messages.ts'
import { client } from '../state/client.ts'
import { Button } from './button.tsx'
import { Meter } from './progress.tsx'
import { useTask } from './use-task.ts'

/** Records to a scratch file, and gives its path. */
export function Recorder({ onRecorded }: { onRecorded: (path: string) => void }): ReactNode {
  const recorder = useTask()
  const [heard, setHeard] = useState<{ level: number; path: string }>()
  const record = (): void =>
    recorder.start(async (signal) => {
      setHeard(undefined)
      for await (const next of await client.microphones.record(undefined, { signal })) setHeard(next)
    })
  const finish = (): void => {
    recorder.cancel()
    if (heard) onRecorded(heard.path)
  }
  return (
    <div className="row">
      <Button
        tone={recorder.isRunning ? 'primary' : undefined}
        icon={recorder.isRunning ? Square : Mic}
        onClick={recorder.isRunning ? finish : record}
      >
        {t(recorder.isRunning ? 'samples.stop' : 'samples.record')}
      </Button>
      {recorder.isRunning && heard && <Meter level={heard.level} />}
    </div>
  )
}
