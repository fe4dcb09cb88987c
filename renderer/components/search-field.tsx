import { Search } from 'lucide-react'
import type { ReactNode } from 'react'
import { TextField } from './text-field.tsx'

export function SearchField(props: { label: string; value: string; onChange: (value: string) => void }): ReactNode {
  return (
    <TextField
      type="search"
      className="search"
      icon={<Search className="muted" />}
      placeholder={props.label}
      maxLength={1000}
      {...props}
    />
  )
}
