import './dictation-status.css'
import { Check, CircleAlert, Cloud, Cpu, LoaderCircle, Lock, Volume2 } from 'lucide-react'
import type { ReactNode } from 'react'
import { t } from '../../app/contract/messages.ts'
import { useStore } from '../state/store.ts'

function Levels(): ReactNode {
  const levels = useStore((state) => state.live.levels)
  return (
    <span className="levels">
      {levels.map((level, index) => (
        <i key={index} style={{ height: `${15 + 85 * level ** 2}%` }} />
      ))}
    </span>
  )
}

/** What dictation is doing, or which agent is speaking, for the pill and for the studio's status bar. */
export function DictationStatus(): ReactNode {
  const { phase, latched, text, notice, engine } = useStore((state) => state.live.dictation)
  const speaking = useStore((state) => state.live.speaking)
  if (speaking) {
    return (
      <div className="dictation">
        <Volume2 />
        <p className="dictation-agent">
          <strong>{speaking.name}</strong> {speaking.text}
        </p>
        <span className="muted">{t('agents.stop')}</span>
      </div>
    )
  }
  if (phase === 'idle') return null
  const isOver = phase === 'done' || phase === 'failed'
  const waiting = isOver ? '' : t(phase === 'listening' && latched ? 'dictation.latched' : `dictation.${phase}`)
  return (
    <div className="dictation" data-phase={phase}>
      {phase === 'listening' && <Levels />}
      {(phase === 'opening' || phase === 'working') && <LoaderCircle className="spin" />}
      {isOver && (notice ? <CircleAlert /> : <Check />)}
      {notice ? (
        <p className="dictation-notice">{notice}</p>
      ) : (
        <p className={text ? 'dictation-words' : 'muted'}>
          <span>{text || waiting}</span>
        </p>
      )}
      {engine && (
        <span className="dictation-engine muted">
          {engine.isRemote ? <Cloud /> : <Cpu />} {engine.name}
        </span>
      )}
      {phase === 'listening' && latched && <Lock className="muted" />}
    </div>
  )
}
