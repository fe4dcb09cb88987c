import { RefreshCw } from 'lucide-react'
import type { ReactNode } from 'react'
import { t } from '../../app/contract/messages.ts'
import { Button } from '../components/button.tsx'
import { Section } from '../components/page.tsx'
import { useTask } from '../components/use-task.ts'
import { client } from '../state/client.ts'
import { queries } from '../state/queries.ts'
import { notify } from '../state/store.ts'
import { Setting, SwitchSetting } from './setting.tsx'

export function UpdateLink(): ReactNode {
  const newer = queries.useUpdateQuery().data?.newer
  return (
    newer && (
      <a href={newer.url} target="_blank" rel="noreferrer">
        {t('update.newer', newer)}
      </a>
    )
  )
}

export function AboutSection(): ReactNode {
  const { data: update } = queries.useUpdateQuery()
  const checking = useTask()
  const check = (): void =>
    checking.start(async () => {
      const { newer, version } = await client.system.checkUpdate()
      notify({ text: newer ? t('update.newer', newer) : t('update.none', { version }) })
    })
  if (!update) return null
  return (
    <Section title={t('about.title')}>
      <Setting title={`Antiphon ${update.version}`} help={t('about.licence')}>
        <div className="row wrap end">
          <a href="/notices.txt" target="_blank" rel="noreferrer">
            {t('about.notices')}
          </a>
          {update.canCheck && (
            <Button icon={RefreshCw} disabled={checking.isRunning} onClick={check}>
              {t('update.check')}
            </Button>
          )}
        </div>
      </Setting>
      {update.canCheck && <SwitchSetting name="checkForUpdates" />}
    </Section>
  )
}
