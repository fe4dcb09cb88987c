import { CircleAlert, Copy, Download, LoaderCircle, RefreshCw, Trash2 } from 'lucide-react'
import type { ReactNode } from 'react'
import { t } from '../../app/contract/messages.ts'
import type { Capture } from '../../app/contract/schemas.ts'
import { Button } from '../components/button.tsx'
import { Player } from '../components/player.tsx'
import { useDraft } from '../components/use-draft.ts'
import { useTask } from '../components/use-task.ts'
import { fullDate } from '../components/when.ts'
import { client } from '../state/client.ts'
import { queries } from '../state/queries.ts'
import { attempt, notify, show, useStore } from '../state/store.ts'

export function CaptureDetail({ capture, onDelete }: { capture: Capture; onDelete: () => void }): ReactNode {
  const { id, status, notice } = capture
  const { data: peaks } = queries.useCapturePeaksQuery(id)
  const modelName = useStore((state) => state.live.models.find((model) => model.id === capture.model)?.name)
  const draft = useDraft(capture.text, (text) => client.captures.edit({ id, text }))
  const again = useTask()
  const isEdited = draft.value !== capture.rawText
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

  return (
    // Working on the newest capture pins it, so that the next dictation does not take its place.
    <article className="capture-detail" onFocus={() => show({ captureId: id })}>
      <header className="row wrap">
        <div className="grow">
          <h2>{fullDate(capture.createdAt)}</h2>
          <p className="muted">
            {[capture.app, modelName, isEdited && t('captures.editedMark')].filter(Boolean).join(' · ')}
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
      <Player url={capture.audioUrl} duration={capture.duration} peaks={peaks} />
      {notice && (
        <p className={status === 'failed' ? 'row error' : 'row muted'}>
          <CircleAlert /> {notice}
        </p>
      )}
      <textarea
        className="transcript"
        aria-label={t('captures.transcript')}
        placeholder={t(isBusy ? 'captures.transcribing' : 'captures.noText')}
        readOnly={isBusy}
        value={draft.value}
        onChange={({ target }) => draft.change(target.value)}
        onBlur={() => attempt(draft.flush())}
      />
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
        {again.isRunning ? (
          <>
            <Button onClick={again.cancel}>{t('action.cancel')}</Button>
            <span className="row muted">
              <LoaderCircle className="spin" /> {t('captures.transcribing')}
            </span>
          </>
        ) : (
          <Button icon={RefreshCw} disabled={isBusy} onClick={() => again.start(transcribeAgain)}>
            {t('captures.transcribeAgain')}
          </Button>
        )}
      </div>
    </article>
  )
}
