import { useEffect, useState, type ReactNode } from 'react'
import { t } from '../../app/contract/messages.ts'

type Layout = ReadonlyMap<string, string>

const NAMES: Record<string, string> = navigator.userAgent.includes('Mac')
  ? { Control: 'Control', Alt: 'Option', Meta: 'Command' }
  : { Control: 'Ctrl', Meta: navigator.userAgent.includes('Windows') ? 'Win' : 'Super' }

function labelOf(code: string, layout: Layout): string {
  const [, key, side] = /^(Control|Shift|Alt|Meta)(Left|Right)$/.exec(code) ?? []
  if (key) return t(side === 'Left' ? 'keys.left' : 'keys.right', { key: NAMES[key] ?? key })
  return layout.get(code)?.toUpperCase() ?? code.replace(/^(Key|Digit)/, '').replace(/([a-z])([A-Z\d])/g, '$1 $2')
}

/** Keys as the user's own layout labels them. */
export function Chord({ chord }: { chord: string }): ReactNode {
  const [layout, setLayout] = useState<Layout>(new Map())
  useEffect(() => {
    const { keyboard } = navigator as { keyboard?: { getLayoutMap(): Promise<Layout> } }
    keyboard?.getLayoutMap().then(setLayout, () => {})
  }, [])
  return (
    <span className="chord">
      {chord.split('+').map((code) => (
        <kbd key={code}>{labelOf(code, layout)}</kbd>
      ))}
    </span>
  )
}
