import { Download, ImagePlus } from 'lucide-react'
import { useState, type ReactNode } from 'react'
import { fileName } from '../../app/contract/format.ts'
import { t } from '../../app/contract/messages.ts'
import type { Exporting, ExportStep } from '../../app/contract/story/contract.ts'
import { isAudio, LOUDNESS, STORY_FORMATS, type Story, type StoryFormat } from '../../app/contract/story/schemas.ts'
import { Button } from '../components/button.tsx'
import { FileButton, Select } from '../components/controls.tsx'
import { Progress } from '../components/progress.tsx'
import { TextField } from '../components/text-field.tsx'
import { useDraft } from '../components/use-draft.ts'
import { useTask } from '../components/use-task.ts'
import { client } from '../state/client.ts'
import { download, upload } from '../state/files.ts'
import type { OpenStory } from './use-story.ts'

export function ExportPanel({ open: { id, story, links, save, edit } }: { open: OpenStory }): ReactNode {
  const title = useDraft(story.title, (value) => save({ set: { title: value } }))
  const author = useDraft(story.author, (value) => save({ set: { author: value } }))
  const [format, setFormat] = useState<StoryFormat>('mp3')
  const [files, setFiles] = useState('none')
  const [step, setStep] = useState<ExportStep>()
  const [exporting, covering] = [useTask(), useTask()]
  const split = isAudio(format) && files !== 'none' ? (files as Exporting['split']) : undefined

  async function run(signal: AbortSignal): Promise<void> {
    setStep(undefined)
    await Promise.all([title.flush(), author.flush()])
    for await (const next of await client.stories.export({ id, format, split }, { signal })) {
      if (next.url) download({ url: next.url }, fileName(title.value, split ? 'zip' : format))
      setStep(next)
    }
  }

  return (
    <div className="stack">
      <div className="row">
        <div className="stack grow">
          <TextField
            label={t('stories.bookTitle')}
            placeholder={t('stories.bookTitle')}
            maxLength={300}
            value={title.value}
            onChange={title.change}
          />
          <TextField
            label={t('stories.author')}
            placeholder={t('stories.author')}
            maxLength={300}
            value={author.value}
            onChange={author.change}
          />
        </div>
        {story.cover && <img className="cover" src={links[story.cover]} alt={t('stories.cover')} />}
        <FileButton
          icon={ImagePlus}
          accept="image/png,image/jpeg"
          label={t('stories.cover')}
          onFiles={([file]) =>
            covering.start(async (signal) => client.stories.setCover({ id, path: (await upload(file!, signal)).path }))
          }
        />
      </div>
      <Select
        label={t('stories.loudness')}
        value={story.loudness}
        onChange={(loudness) => edit({ set: { loudness: loudness as Story['loudness'] } })}
      >
        {LOUDNESS.map((preset) => (
          <option key={preset} value={preset}>
            {t(`stories.loudness.${preset}`)}
          </option>
        ))}
      </Select>
      <div className="row">
        <Select label={t('stories.format')} value={format} onChange={(chosen) => setFormat(chosen as StoryFormat)}>
          {STORY_FORMATS.map((each) => (
            <option key={each} value={each}>
              {each === 'story' ? t('stories.format.story') : each.toUpperCase()}
            </option>
          ))}
        </Select>
        {isAudio(format) && (
          <Select className="grow" label={t('stories.files')} value={files} onChange={setFiles}>
            {(['none', 'chapters', 'stems'] as const).map((each) => (
              <option key={each} value={each}>
                {t(`stories.split.${each}`)}
              </option>
            ))}
          </Select>
        )}
      </div>
      {exporting.isRunning ? (
        <Progress
          label={t(`stories.${!step || step.stage === 'done' ? 'writing' : step.stage}`)}
          fraction={step?.fraction ?? null}
          onCancel={exporting.cancel}
        />
      ) : (
        <Button tone="primary" icon={Download} onClick={() => exporting.start(run)}>
          {t('stories.exportNow')}
        </Button>
      )}
    </div>
  )
}
