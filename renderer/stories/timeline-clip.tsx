import { memo, type CSSProperties, type ReactNode } from 'react'
import type { Placed } from '../../app/contract/story/layout.ts'
import { queries } from '../state/queries.ts'

const LEAST_DETAILED_PIXELS = 28

/** Drawn once for the whole audio; a piece shows its own part of that. */
const Wave = memo(function Wave({ audioUrl, from, to }: { audioUrl: string; from: number; to: number }): ReactNode {
  const { data: peaks = [] } = queries.usePeaksQuery(audioUrl)
  const points = peaks
    .filter((_, at) => at % 4 === 0)
    .map((_, index) => Math.max(...peaks.slice(4 * index, 4 * index + 4)))
  const outline = [
    ...points.map((peak, at) => `${at},${-peak}`),
    ...points.map((peak, at) => `${at},${peak}`).toReversed(),
  ]
  return (
    <svg
      viewBox={`${from * points.length} -0.8 ${(to - from) * points.length} 1.6`}
      preserveAspectRatio="none"
      aria-hidden
    >
      <polygon points={outline.join(' ')} />
    </svg>
  )
})

interface Props {
  clip: Placed
  audioUrl?: string | null
  /** Pixels for each second. */
  zoom: number
  isSelected: boolean
  style: CSSProperties
}

export function TimelineClip({
  clip: { id, item, piece, start, end, duration },
  audioUrl,
  zoom,
  isSelected,
  style,
}: Props): ReactNode {
  const width = (end - start) * zoom
  return (
    <div
      id={`clip-${id}`}
      className="clip"
      role="option"
      aria-label={item.text.slice(0, 80)}
      aria-selected={isSelected}
      data-clip={id}
      data-muted={piece.muted || undefined}
      data-waiting={audioUrl ? undefined : ''}
      style={{ ...style, left: start * zoom, width }}
    >
      {width > LEAST_DETAILED_PIXELS && (
        <>
          {audioUrl && (
            <Wave audioUrl={audioUrl} from={piece.from / duration} to={(piece.from + end - start) / duration} />
          )}
          {piece.fadeIn > 0 && <i className="fade-in" style={{ width: piece.fadeIn * zoom }} />}
          {piece.fadeOut > 0 && <i className="fade-out" style={{ width: piece.fadeOut * zoom }} />}
          <span>{item.text.slice(0, 80)}</span>
          <i data-edge="start" />
          <i data-edge="end" />
        </>
      )}
    </div>
  )
}
