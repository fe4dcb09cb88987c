import { useVirtualizer } from '@tanstack/react-virtual'
import { useEffect, useRef, useState, type ReactNode } from 'react'
import { t } from '../../app/contract/messages.ts'
import { Button } from '../components/button.tsx'
import { TextField } from '../components/text-field.tsx'
import { client } from '../state/client.ts'
import { attempt } from '../state/store.ts'
import { ItemEditor } from './item-editor.tsx'
import { ScriptRow } from './script-row.tsx'
import type { OpenStory } from './use-story.ts'
import type { Transport } from './use-transport.ts'

const USUAL_ROW_PIXELS = 40

function Composer({ open: { id, story } }: { open: OpenStory }): ReactNode {
  const [text, setText] = useState('')
  const add = (): void =>
    attempt(client.stories.paste({ id, text, after: story.items.at(-1)?.id ?? null }).then(() => setText('')))
  return (
    <div
      className="composer row top"
      onKeyDown={({ key, ctrlKey, metaKey }) => key === 'Enter' && (ctrlKey || metaKey) && add()}
    >
      <TextField
        className="grow"
        autoFocus={story.items.length === 0}
        rows={story.items.length === 0 ? 8 : text.includes('\n') ? 4 : 1}
        label={t('script.add')}
        placeholder={t('script.addHint')}
        value={text}
        onChange={setText}
      />
      <Button disabled={!text.trim()} onClick={add}>
        {t('action.add')}
      </Button>
    </div>
  )
}

export function ScriptView({
  open,
  transport,
  chosen,
  onChoose,
}: {
  open: OpenStory
  transport: Transport
  chosen?: string
  onChoose: (id: string) => void
}): ReactNode {
  const { items } = open.story
  const scroller = useRef<HTMLDivElement>(null)
  const rows = useVirtualizer({
    count: items.length,
    getScrollElement: () => scroller.current,
    estimateSize: () => USUAL_ROW_PIXELS,
    getItemKey: (index) => items[index]!.id,
    overscan: 6,
  })
  const heard = transport.isPlaying
    ? open.layout.clips.findLast(({ item, start }) => item.kind === 'line' && start <= transport.position)?.item.id
    : undefined
  const followed = items.findIndex(({ id }) => id === (heard ?? chosen))
  useEffect(() => {
    if (followed >= 0) rows.scrollToIndex(followed)
  }, [rows, followed])

  return (
    <section className="script" aria-label={t('script.title')}>
      {items.length > 0 && (
        <div ref={scroller} className="scroll">
          <div style={{ height: rows.getTotalSize() }}>
            {rows.getVirtualItems().map(({ index, key, start }) => {
              const item = items[index]!
              return (
                <div
                  key={key}
                  ref={rows.measureElement}
                  data-index={index}
                  className="script-item"
                  data-heard={item.id === heard || undefined}
                  style={{ top: start }}
                >
                  {item.id === chosen ? (
                    <ItemEditor
                      open={open}
                      index={index}
                      onChoose={onChoose}
                      onPlay={() => transport.play(open.layout.origins[index]!)}
                    />
                  ) : (
                    <ScriptRow open={open} item={item} onChoose={() => onChoose(item.id)} />
                  )}
                </div>
              )
            })}
          </div>
        </div>
      )}
      <Composer open={open} />
    </section>
  )
}
