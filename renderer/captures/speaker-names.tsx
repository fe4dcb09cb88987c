import { Play } from 'lucide-react'
import { useState, type ReactNode } from 'react'
import type { Capture } from '../../app/contract/capture-contract.ts'
import { clock } from '../../app/contract/format.ts'
import { t } from '../../app/contract/messages.ts'
import type { Segment } from '../../app/contract/transcript.ts'
import { Button } from '../components/button.tsx'
import { Form, Menu } from '../components/controls.tsx'
import { TextField } from '../components/text-field.tsx'
import { client } from '../state/client.ts'
import { attempt, notify } from '../state/store.ts'

/** The notice outlasts later corrections, and must not undo one of those in its place. */
async function undoIfLast({ id, segments }: Capture): Promise<unknown> {
  if (JSON.stringify((await client.captures.get({ id })).segments) !== JSON.stringify(segments))
    throw new Error(t('speakers.changedSince'))
  return client.captures.undo({ id })
}

export const speakersOf = (segments: Segment[]): string[] => [
  ...new Set(segments.flatMap(({ speaker }) => speaker ?? [])),
]

function Speaker({
  capture: { id, segments },
  name,
  onPlay,
}: {
  capture: Capture
  name: string
  onPlay: (time: number) => void
}): ReactNode {
  const [written, setWritten] = useState(name)
  const own = segments.filter(({ speaker }) => speaker === name)
  const others = speakersOf(segments).filter((each) => each !== name)
  const rename = (to: string): void => {
    if (!to.trim() || to === name) return
    attempt(
      client.captures
        .edit({ id, rename: { from: name, to } })
        .then((renamed) => notify({ text: t('speakers.renamed'), undo: () => undoIfLast(renamed) })),
    )
  }
  return (
    <Form className="row" onSubmit={() => (document.activeElement as HTMLElement).blur()}>
      <Button
        icon={Play}
        label={t('transcript.playFrom', { time: clock(own[0]!.start) })}
        onClick={() => onPlay(own[0]!.start)}
      />
      <TextField
        className="grow"
        maxLength={100}
        label={t('speakers.rename', { name })}
        value={written}
        onChange={setWritten}
        onBlur={() => rename(written)}
      />
      <span className="muted numbers">{clock(own.reduce((sum, { start, end }) => sum + end - start, 0))}</span>
      {others.length > 0 && (
        <Menu label={t('speakers.merge')} onChange={rename}>
          {others.map((other) => (
            <option key={other}>{other}</option>
          ))}
        </Menu>
      )}
    </Form>
  )
}

export function SpeakerNames({ capture, onPlay }: { capture: Capture; onPlay: (time: number) => void }): ReactNode {
  const names = speakersOf(capture.segments)
  return (
    <div className="stack">
      <p className="muted">{t(names.length > 0 ? 'speakers.help' : 'speakers.none')}</p>
      {names.map((name) => (
        <Speaker key={name} capture={capture} name={name} onPlay={onPlay} />
      ))}
    </div>
  )
}
