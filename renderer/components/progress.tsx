import { LoaderCircle } from 'lucide-react'
import type { ReactNode } from 'react'
import { t } from '../../app/contract/messages.ts'
import { Button } from './button.tsx'

export function Progress({
  label,
  fraction,
  onCancel,
}: {
  label: string
  fraction: number | null
  onCancel?: () => void
}): ReactNode {
  return (
    <div className="row muted numbers">
      {fraction === null && <LoaderCircle className="spin" />}
      {label}
      {fraction !== null && (
        <>
          <progress className="grow" aria-label={label} value={fraction} />
          {Math.round(fraction * 100)}%
        </>
      )}
      {onCancel && <Button onClick={onCancel}>{t('action.cancel')}</Button>}
    </div>
  )
}

export function Meter({ level, label = t('settings.microphoneLevel') }: { level: number; label?: string }): ReactNode {
  const percent = Math.round(100 * level)
  return (
    <div className="meter wide" role="meter" aria-label={label} aria-valuenow={percent}>
      <i style={{ width: `${percent}%` }} />
    </div>
  )
}
