import './generate.css'
import type { ReactNode } from 'react'
import { t } from '../../app/contract/messages.ts'
import { Page } from '../components/page.tsx'
import { Editor } from './editor.tsx'
import { History } from './history.tsx'

export function GeneratePage(): ReactNode {
  return (
    <Page title={t('generate.title')}>
      <div className="panes generate">
        <Editor />
        <History />
      </div>
    </Page>
  )
}
