import './settings.css'
import type { ReactNode } from 'react'

export function Setting({ title, help, children }: { title: string; help: string; children: ReactNode }): ReactNode {
  return (
    <div className="setting">
      <div>
        <h3>{title}</h3>
        <p className="muted">{help}</p>
      </div>
      <div className="stack">{children}</div>
    </div>
  )
}
