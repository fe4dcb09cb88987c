import './player.css'
import { Pause, Play } from 'lucide-react'
import { useEffect, useMemo, useRef, useState, type ReactNode } from 'react'
import { clock } from '../../app/contract/format.ts'
import { t } from '../../app/contract/messages.ts'
import { notify } from '../state/store.ts'
import { Button } from './button.tsx'

const BARS = 100
const KEY_STEP_SECONDS = 2

function barsPath(peaks: number[]): string {
  const loudest = Math.max(0.02, ...peaks)
  const each = peaks.length / BARS
  return Array.from({ length: BARS }, (_, bar) => {
    const half = 1 + (46 * Math.max(0, ...peaks.slice(bar * each, (bar + 1) * each))) / loudest
    return `M${bar + 0.5} ${50 - half}V${50 + half}`
  }).join('')
}

export function Player({ url, duration, peaks }: { url: string; duration: number; peaks?: number[] }): ReactNode {
  const audio = useRef<HTMLAudioElement>(null)
  const [isPlaying, setPlaying] = useState(false)
  const [position, setPosition] = useState(0)
  const bars = useMemo(() => barsPath(peaks ?? []), [peaks])

  useEffect(() => {
    if (!isPlaying) return undefined
    const timer = setInterval(() => setPosition(audio.current?.currentTime ?? 0), 40)
    return () => clearInterval(timer)
  }, [isPlaying])

  const toggle = (): void => {
    if (isPlaying) audio.current?.pause()
    else
      audio.current
        ?.play()
        .catch(({ name }: Error) => name !== 'AbortError' && notify({ text: t('player.failed'), isError: true }))
  }
  const seek = (seconds: number): void => {
    const time = Math.max(0, Math.min(duration, seconds))
    if (audio.current) audio.current.currentTime = time
    setPosition(time)
  }
  const wave = (className: string, played: number): ReactNode => (
    <svg
      className={className}
      viewBox={`0 0 ${BARS} 100`}
      preserveAspectRatio="none"
      aria-hidden
      style={{ clipPath: `inset(0 ${100 - 100 * played}% 0 0)` }}
    >
      <path d={bars} />
    </svg>
  )

  return (
    <div className="player">
      <audio
        ref={audio}
        src={url}
        preload="none"
        onPlay={() => setPlaying(true)}
        onPause={() => setPlaying(false)}
        onError={() => setPlaying(false)}
        onEnded={() => seek(0)}
      />
      <Button
        tone="primary"
        icon={isPlaying ? Pause : Play}
        label={t(isPlaying ? 'player.pause' : 'player.play')}
        onClick={toggle}
      />
      <div className="wave">
        {wave('wave-all', 1)}
        {wave('wave-played', duration > 0 ? position / duration : 0)}
        <input
          type="range"
          aria-label={t('player.position')}
          aria-valuetext={clock(position)}
          max={duration}
          step="any"
          value={position}
          onChange={({ target }) => seek(target.valueAsNumber)}
          onKeyDown={(event) => {
            const step = { ArrowLeft: -KEY_STEP_SECONDS, ArrowRight: KEY_STEP_SECONDS }[event.key]
            if (step) seek(position + step)
            if (event.key === ' ') toggle()
            if (step || event.key === ' ') event.preventDefault()
          }}
        />
      </div>
      <span className="muted numbers">
        {clock(position)} / {clock(duration)}
      </span>
    </div>
  )
}
