import { CircleAlert } from 'lucide-react'
import type { ReactNode } from 'react'

export function Notes({ error, warnings = [] }: { error?: string | null; warnings?: string[] }): ReactNode {
  return (
    <>
      {error && (
        <p className="row error" role="alert">
          <CircleAlert /> {error}
        </p>
      )}
      {warnings.map((warning) => (
        <p key={warning} className="row muted">
          <CircleAlert /> {warning}
        </p>
      ))}
    </>
  )
}
