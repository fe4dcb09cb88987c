import { Play, Square } from 'lucide-react'
import type { ReactNode } from 'react'
import { t } from '../../app/contract/messages.ts'
import type { Voice } from '../../app/contract/speech-schemas.ts'
import { Button } from '../components/button.tsx'
import { languageName } from '../components/language.ts'
import { useTask } from '../components/use-task.ts'
import { client } from '../state/client.ts'
import { playSound } from '../state/sound.ts'
import { show } from '../state/store.ts'

export function Avatar({ voice: { avatar, name, id } }: { voice: Voice }): ReactNode {
  if (avatar) return <img className="avatar" src={avatar} alt="" />
  const hue = id.split('').reduce((sum, letter) => (sum * 31 + letter.charCodeAt(0)) % 360, 0)
  return (
    <span className="avatar" aria-hidden style={{ background: `hsl(${hue} 35% 50% / 0.22)` }}>
      {Array.from(name)[0]}
    </span>
  )
}

export function summaryOf({ kind, gender, languages }: Voice): string {
  return [
    kind === 'preset' && gender ? t(`voices.${gender}`) : t(`voices.kind.${kind}`),
    languageName(languages[0]!),
  ].join(' · ')
}

export function VoiceCard({ voice, isSelected }: { voice: Voice; isSelected: boolean }): ReactNode {
  const { id, name } = voice
  const preview = useTask()
  const hear = (): void =>
    preview.start(async (signal) =>
      playSound((await client.voices.preview({ id }, { signal })).audioUrl, { device: voice.output, signal }),
    )
  return (
    <div className="voice-card row" data-selected={isSelected || undefined}>
      <button type="button" className="plain row grow" aria-current={isSelected} onClick={() => show({ voiceId: id })}>
        <Avatar voice={voice} />
        <span className="grow">
          <b>{name}</b>
          <span className="muted">{voice.description || summaryOf(voice)}</span>
        </span>
      </button>
      <Button
        tone={preview.isRunning ? 'primary' : 'quiet'}
        icon={preview.isRunning ? Square : Play}
        label={t('voices.hear', { name })}
        onClick={preview.isRunning ? preview.cancel : hear}
      />
    </div>
  )
}
