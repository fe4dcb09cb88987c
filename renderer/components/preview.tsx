import type { ReactNode } from 'react'
import { t } from '../../app/contract/messages.ts'
import type { Clip } from '../../app/contract/speech-schemas.ts'
import { Notes } from './notes.tsx'
import { Player } from './player.tsx'
import { Progress } from './progress.tsx'
import type { Answer } from './use-answer.ts'

/** A clip that is made again whenever its settings change. It keeps its place meanwhile. */
export function Preview({
  answer: { value, error, isStale },
  label,
  device,
}: {
  answer: Answer<Clip>
  label?: string
  device?: string | null
}): ReactNode {
  if (value && !isStale) return <Player key={value.audioUrl} clip={value} device={device} />
  return (
    <div className="player">
      {isStale ? <Progress label={label ?? t('playback.preparing')} fraction={null} /> : <Notes error={error} />}
    </div>
  )
}
