import './captures.css'
import { AudioLines } from 'lucide-react'
import { useState, type KeyboardEvent, type ReactNode } from 'react'
import { clock } from '../../app/contract/format.ts'
import { t } from '../../app/contract/messages.ts'
import type { Capture } from '../../app/contract/schemas.ts'
import { Button } from '../components/button.tsx'
import { Chord } from '../components/chord.tsx'
import { Empty, Page } from '../components/page.tsx'
import { SearchField } from '../components/search-field.tsx'
import { when } from '../components/when.ts'
import { client } from '../state/client.ts'
import { queries } from '../state/queries.ts'
import { attempt, notify, show, useStore } from '../state/store.ts'
import { CaptureDetail } from './capture-detail.tsx'
import { RecordButton } from './record-button.tsx'

const PAGE_SIZE = 100

async function remove({ id }: Capture, neighbour: Capture | undefined): Promise<void> {
  await client.captures.delete({ id })
  show({ captureId: neighbour?.id ?? null })
  notify({
    text: t('captures.deleted'),
    undo: () => client.captures.restore({ id }).then(() => show({ captureId: id })),
  })
}

export function CapturesPage(): ReactNode {
  const search = useStore((state) => state.view.captureSearch)
  const chosenId = useStore((state) => state.view.captureId)
  const hotkey = useStore((state) => state.live.settings.hotkey)
  const [limit, setLimit] = useState(PAGE_SIZE)
  const { data: captures, error, isFetching } = queries.useCapturesQuery({ search, limit })
  const index = Math.max(0, captures?.findIndex(({ id }) => id === chosenId) ?? 0)
  const selected = captures?.[index]
  const removeSelected = (): void => selected && attempt(remove(selected, captures[index + 1] ?? captures[index - 1]))

  const onKeyDown = (event: KeyboardEvent): void => {
    const next =
      captures?.[{ ArrowDown: index + 1, ArrowUp: index - 1, Home: 0, End: captures.length - 1 }[event.key] ?? -1]
    if (event.key === 'Delete' || event.key === 'Backspace') removeSelected()
    if (!next) return
    event.preventDefault()
    show({ captureId: next.id })
    document.getElementById(`capture-${next.id}`)?.scrollIntoView({ block: 'nearest' })
  }

  const isLibraryEmpty = captures?.length === 0 && !search && !isFetching
  return (
    <Page title={t('captures.title')} actions={<RecordButton />}>
      {isLibraryEmpty ? (
        <Empty icon={AudioLines} title={t('captures.empty')}>
          <Chord chord={hotkey} />
          <p className="muted">{t('captures.emptyHelp')}</p>
        </Empty>
      ) : (
        <div className="captures">
          <div className="capture-list">
            <SearchField
              label={t('captures.search')}
              value={search}
              onChange={(captureSearch) => show({ captureSearch })}
            />
            {typeof error === 'string' && <p className="error">{error}</p>}
            {captures?.length === 0 && search && <p className="muted">{t('captures.noMatch')}</p>}
            {selected && (
              <div
                className="scroll"
                role="listbox"
                tabIndex={0}
                aria-label={t('captures.title')}
                aria-activedescendant={`capture-${selected.id}`}
                onKeyDown={onKeyDown}
              >
                {captures.map(({ id, text, status, createdAt, duration, app }) => (
                  <div
                    key={id}
                    id={`capture-${id}`}
                    role="option"
                    aria-selected={id === selected.id}
                    onClick={() => show({ captureId: id })}
                  >
                    <p className={text ? undefined : 'muted'}>
                      {text.slice(0, 200) || t(status === 'transcribing' ? 'captures.transcribing' : 'captures.noText')}
                    </p>
                    <p className="muted">{[when(createdAt), clock(duration), app].filter(Boolean).join(' · ')}</p>
                  </div>
                ))}
              </div>
            )}
            {captures?.length === limit && (
              <Button onClick={() => setLimit(limit + PAGE_SIZE)}>{t('action.more')}</Button>
            )}
          </div>
          {selected && <CaptureDetail key={selected.id} capture={selected} onDelete={removeSelected} />}
        </div>
      )}
    </Page>
  )
}
