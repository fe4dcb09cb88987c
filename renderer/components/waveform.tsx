import './player.css'
import { useMemo, type ReactNode } from 'react'
import { queries } from '../state/queries.ts'

const BARS = 100

function barsPath(peaks: number[]): string {
  const loudest = Math.max(0.02, ...peaks)
  const each = peaks.length / BARS
  return Array.from({ length: BARS }, (_, bar) => {
    const half = 1 + (46 * Math.max(0, ...peaks.slice(bar * each, (bar + 1) * each))) / loudest
    return `M${bar + 0.5} ${50 - half}V${50 + half}`
  }).join('')
}

/** The stretch between two shares of its length is lit. Its children lie over it. */
export function Waveform({
  audioUrl,
  from = 0,
  to,
  children,
}: {
  audioUrl: string
  from?: number
  to: number
  children: ReactNode
}): ReactNode {
  const { data: peaks } = queries.usePeaksQuery(audioUrl)
  const bars = useMemo(() => barsPath(peaks ?? []), [peaks])
  const layer = (className: string, left: number, right: number): ReactNode => (
    <svg
      className={className}
      viewBox={`0 0 ${BARS} 100`}
      preserveAspectRatio="none"
      aria-hidden
      style={{ clipPath: `inset(0 ${100 - 100 * right}% 0 ${100 * left}%)` }}
    >
      <path d={bars} />
    </svg>
  )
  return (
    <div className="wave">
      {layer('wave-all', 0, 1)}
      {layer('wave-played', from, to)}
      {children}
    </div>
  )
}
