import { CircleAlert, Music, Timer } from 'lucide-react'
import type { ReactNode } from 'react'
import { t } from '../../app/contract/messages.ts'
import { trackOf } from '../../app/contract/story/layout.ts'
import type { Item } from '../../app/contract/story/schemas.ts'
import { tintOf } from './colours.ts'
import type { OpenStory } from './use-story.ts'

export function ScriptRow({ open, item, onChoose }: { open: OpenStory; item: Item; onChoose: () => void }): ReactNode {
  const spoken = item.kind === 'line' ? open.spokenOf(item) : undefined
  return (
    <button type="button" className="plain script-row" data-kind={item.kind} onClick={onChoose}>
      {item.kind === 'chapter' && (item.text || t('script.chapter'))}
      {item.kind === 'line' && (
        <>
          <span className="character" style={tintOf(open.story, trackOf(item))}>
            {item.character}
          </span>
          <span
            className="words"
            data-waiting={spoken ? undefined : ''}
            title={spoken ? undefined : t('script.waiting')}
          >
            {item.text || t('script.blank')}
          </span>
          {spoken?.notice && (
            <CircleAlert
              className={spoken.failed ? 'error' : 'muted'}
              role="img"
              aria-hidden={false}
              aria-label={spoken.notice}
            />
          )}
        </>
      )}
      {(item.kind === 'pause' || item.kind === 'sound') && (
        <span className="row muted aside">
          {item.kind === 'pause' ? <Timer /> : <Music />}
          {item.kind === 'pause' ? t('script.pause', { seconds: item.seconds }) : item.text}
        </span>
      )}
    </button>
  )
}
