import { CircleAlert, Copy, Download, RefreshCw, Trash2, UserRoundPlus } from 'lucide-react'
import type { ReactNode } from 'react'
import { t } from '../../app/contract/messages.ts'
import type { Capture } from '../../app/contract/schemas.ts'
import { Button } from '../components/button.tsx'
import { VoiceOptions } from '../components/choices.tsx'
import { Menu } from '../components/controls.tsx'
import { Player } from '../components/player.tsx'
import { Progress } from '../components/progress.tsx'
import { TextField } from '../components/text-field.tsx'
import { useDraft } from '../components/use-draft.ts'
import { useTask } from '../components/use-task.ts'
import { fullDate } from '../components/when.ts'
import { client } from '../state/client.ts'
import { useVoices } from '../state/queries.ts'
import { silenceAll } from '../state/sound.ts'
import { attempt, notify, show, useStore } from '../state/store.ts'

export function CaptureDetail({ capture, onDelete }: { capture: Capture; onDelete: () => void }): ReactNode {
  const { id, status, notice } = capture
  const voices = useVoices()
  const modelName = useStore((state) => state.live.models.find((model) => model.id === capture.model)?.name)
  const draft = useDraft(capture.text, (text) => client.captures.edit({ id, text }))
  const again = useTask()
  const isEdited = draft.value !== capture.refinedText
  const isBusy = again.isRunning || status === 'transcribing'

  async function transcribeAgain(signal: AbortSignal): Promise<void> {
    const text = draft.value
    await draft.flush()
    await client.captures.transcribe({ id, discardEdits: true }, { signal })
    notify(
      isEdited
        ? { text: t('captures.editsReplaced'), undo: () => client.captures.edit({ id, text }) }
        : { text: t('captures.transcribed') },
    )
  }

  async function speak(voice: string): Promise<void> {
    await silenceAll()
    await client.generations.create({ text: draft.value, voice, play: true })
  }

  return (
    // Working on the newest capture pins it, so that the next dictation does not take its place.
    <article className="capture-detail" onFocus={() => show({ captureId: id })}>
      <header className="row wrap">
        <div className="grow">
          <h2>{fullDate(capture.createdAt)}</h2>
          <p className="muted">
            {[capture.app, modelName, capture.mode, isEdited && t('captures.editedMark')].filter(Boolean).join(' · ')}
          </p>
        </div>
        <a
          className="button"
          data-tone="quiet"
          data-icon-only
          href={capture.audioUrl}
          download={`${id}.wav`}
          aria-label={t('captures.saveAudio')}
          title={t('captures.saveAudio')}
        >
          <Download />
        </a>
        <Button
          tone="quiet"
          icon={Trash2}
          label={t('action.delete')}
          onClick={() => attempt(draft.flush().then(onDelete))}
        />
      </header>
      <Player clip={capture} />
      {notice && (
        <p className={status === 'failed' ? 'row error' : 'row muted'}>
          <CircleAlert /> {notice}
        </p>
      )}
      <TextField
        className="prose"
        rows={3}
        label={t('captures.transcript')}
        placeholder={t(isBusy ? 'captures.transcribing' : 'captures.noText')}
        readOnly={isBusy}
        value={draft.value}
        onChange={draft.change}
        onBlur={() => attempt(draft.flush())}
      />
      {capture.rawText !== capture.refinedText && (
        <p className="muted">
          <b>{t('captures.heard')}:</b> {capture.rawText}
        </p>
      )}
      <div className="row wrap">
        <Button
          icon={Copy}
          disabled={!draft.value}
          onClick={() =>
            attempt(navigator.clipboard.writeText(draft.value).then(() => notify({ text: t('action.copied') })))
          }
        >
          {t('action.copy')}
        </Button>
        <Menu label={t('captures.speakAs')} onChange={(voice) => attempt(speak(voice))}>
          <VoiceOptions voices={voices} />
        </Menu>
        <Button icon={UserRoundPlus} onClick={() => show({ workspace: 'voices', makingVoice: { capture: id } })}>
          {t('captures.makeVoice')}
        </Button>
        {again.isRunning ? (
          <Progress label={t('captures.transcribing')} fraction={null} onCancel={again.cancel} />
        ) : (
          <Button icon={RefreshCw} disabled={isBusy} onClick={() => again.start(transcribeAgain)}>
            {t('captures.transcribeAgain')}
          </Button>
        )}
      </div>
    </article>
  )
}
