import { Search } from 'lucide-react'
import type { ReactNode } from 'react'

export function SearchField({
  label,
  value,
  onChange,
}: {
  label: string
  value: string
  onChange: (value: string) => void
}): ReactNode {
  return (
    <label className="field row search">
      <Search className="muted" />
      <input
        className="grow"
        type="search"
        aria-label={label}
        placeholder={label}
        maxLength={1000}
        value={value}
        onChange={({ target }) => onChange(target.value)}
      />
    </label>
  )
}
