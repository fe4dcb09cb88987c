import type { ReactNode } from 'react'
import { t } from '../../app/contract/messages.ts'
import { Model } from '../../app/contract/schemas.ts'
import { Column, Page, Section } from '../components/page.tsx'
import { useStore } from '../state/store.ts'
import { ModelRow } from './model-row.tsx'

export function ModelsPage(): ReactNode {
  const models = useStore((state) => state.live.models)
  return (
    <Page title={t('models.title')}>
      <Column>
        <p className="muted">{t('models.intro')}</p>
        {Model.shape.kind.options.map((kind) => (
          <Section key={kind} title={t(`models.kind.${kind}`)}>
            {models
              .filter((model) => model.kind === kind)
              .map((model) => (
                <ModelRow key={model.id} model={model} />
              ))}
          </Section>
        ))}
      </Column>
    </Page>
  )
}
