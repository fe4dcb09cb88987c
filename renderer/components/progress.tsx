import { LoaderCircle } from 'lucide-react'
import type { ReactNode } from 'react'

export function Progress({ label, fraction }: { label: string; fraction: number | null }): ReactNode {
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
    </div>
  )
}
