import { FolderOpen, Mic, Square } from 'lucide-react'
import { useState, type ReactNode } from 'react'
import { t } from '../../app/contract/messages.ts'
import { Button } from '../components/button.tsx'
import { FileButton } from '../components/controls.tsx'
import { Meter, Progress } from '../components/progress.tsx'
import { useTask } from '../components/use-task.ts'
import { client } from '../state/client.ts'
import { upload } from '../state/files.ts'

export type Source = Parameters<typeof client.samples.gather>[0]

export function SampleSource({ onSource }: { onSource: (source: Source) => void }): ReactNode {
  const recorder = useTask()
  const uploads = useTask()
  const [heard, setHeard] = useState<{ level: number; path: string }>()
  const take = (files: File[]): void =>
    uploads.start(async (signal) => onSource({ files: await Promise.all(files.map((file) => upload(file, signal))) }))
  const record = (): void =>
    recorder.start(async (signal) => {
      setHeard(undefined)
      for await (const next of await client.microphones.record(undefined, { signal })) setHeard(next)
    })
  const finish = (): void => {
    recorder.cancel()
    if (heard) onSource({ files: [{ path: heard.path }] })
  }

  return (
    <>
      <div className="stack">
        <p className="muted">{t('samples.promptHelp')}</p>
        <p className="prompt">{t('samples.prompt')}</p>
        <div className="row">
          <Button
            tone="primary"
            icon={recorder.isRunning ? Square : Mic}
            onClick={recorder.isRunning ? finish : record}
          >
            {t(recorder.isRunning ? 'samples.stop' : 'samples.record')}
          </Button>
          {recorder.isRunning && heard && <Meter level={heard.level} />}
        </div>
      </div>
      <div
        onDragOver={(event) => event.preventDefault()}
        onDrop={(event) => {
          event.preventDefault()
          take([...event.dataTransfer.files])
        }}
      >
        <div className="drop">
          <p className="muted">{t('samples.drop')}</p>
          {uploads.isRunning ? (
            <Progress label={t('voices.importing')} fraction={null} onCancel={uploads.cancel} />
          ) : (
            <FileButton icon={FolderOpen} onFiles={take}>
              {t('samples.choose')}
            </FileButton>
          )}
        </div>
      </div>
    </>
  )
}
