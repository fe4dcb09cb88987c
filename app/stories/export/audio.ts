import { readFile } from 'node:fs/promises'
import { setImmediate as nextTurn } from 'node:timers/promises'
import { VOICE_RATE } from '../../../native/speech/voice.ts'
import { fileName, freeName } from '../../contract/format.ts'
import { t } from '../../contract/messages.ts'
import type { ExportStep } from '../../contract/story/contract.ts'
import type { Layout } from '../../contract/story/layout.ts'
import type { Story } from '../../contract/story/schemas.ts'
import type { Core } from '../../core.ts'
import { saveSpeech } from '../../media/speech-files.ts'
import { mixerOf } from '../listening.ts'
import { Master, Meter, SPEECH_LEVEL, TARGETS } from '../loudness.ts'
import type { Mixer } from '../mixer.ts'
import type { StoryAudio } from '../story-audio.ts'
import { addToMp4, type Chapter } from './mp4.ts'

const BLOCK = 2 * VOICE_RATE
/** What is left after a correction this small is too small to matter. */
const SMALL_MISS_DB = 0.75
const MOST_PASSES = 4
const MOST_GAIN_DB = 30
/** What ACX asks of an MP3. */
const ACX_MP3 = { rate: 44_100, bitrate: '192k' }

export interface Job {
  core: Core
  story: Story
  audio: StoryAudio
  format: string
  signal: AbortSignal
  report: (step: ExportStep) => void
}

/** One file of an export. */
export interface Part extends Chapter {
  name: string
  track?: string
}

/** Whatever comes before the first heading belongs to the first chapter, unless it is spoken. */
function chaptersOf({ items, title }: Story, { origins, duration }: Layout): Chapter[] {
  const headings = items.flatMap((item, index) =>
    item.kind === 'chapter' ? [{ title: item.text, start: origins[index]! }] : [],
  )
  const hasOpening = items.find(({ kind }) => kind === 'chapter' || kind === 'line')?.kind !== 'chapter'
  const starts = hasOpening ? [{ title, start: 0 }, ...headings] : headings
  const chapters = starts.map((each, index) => ({ ...each, end: starts[index + 1]?.start ?? duration }))
  const indexes = items.flatMap(({ kind }, index) => (kind === 'chapter' ? [index] : []))
  // A heading straight above another, such as a book's title, is no chapter.
  const kept = chapters.filter(
    (chapter, index) =>
      chapter.end > chapter.start && items[(indexes[index - Number(hasOpening)] ?? -2) + 1]?.kind !== 'chapter',
  )
  return kept.map((chapter, index) => ({
    ...chapter,
    start: index === 0 ? 0 : chapter.start,
    end: kept[index + 1]?.start ?? duration,
  }))
}

export function partsOf(
  { story, audio, format }: Job,
  layout: Layout,
  split: 'chapters' | 'stems' | undefined,
): Part[] {
  const whole = { title: story.title, start: 0, end: layout.duration, name: '' }
  if (split === 'chapters')
    return chaptersOf(story, layout).map((chapter, index) => ({
      ...chapter,
      name: `${String(index + 1).padStart(2, '0')}-${fileName(chapter.title, format)}`,
    }))
  if (!split) return [whole]
  const taken = new Set<string>()
  return [...new Set(mixerOf(story, audio, layout).clips.map(({ track }) => track))].map((track) => {
    const title = freeName(track.replace(/^voice:/, ''), (name) => taken.has(fileName(name, format).toLowerCase()))
    taken.add(fileName(title, format).toLowerCase())
    return { ...whole, track, title, name: fileName(title, format) }
  })
}

async function* mastered(
  mixer: Mixer,
  { start, end }: Chapter,
  master: Master,
  signal: AbortSignal,
  onProgress: (fraction: number) => void,
): AsyncGenerator<Float32Array> {
  const [first, last] = [Math.round(start * VOICE_RATE), Math.round(end * VOICE_RATE)]
  for (let at = first; at < last; at += BLOCK) {
    signal.throwIfAborted()
    onProgress((at - first) / (last - first))
    yield master.next(mixer, at, Math.min(BLOCK, last - at))
    await nextTurn()
  }
}

/** The limiter takes away some of what the gain adds, so the result is measured again until it is right. */
async function gainFor({ story, signal, report }: Job, mixer: Mixer, span: Chapter): Promise<number> {
  const { measure, level, ceiling } = TARGETS[story.loudness]
  let gain = level - SPEECH_LEVEL[measure]
  for (let pass = 0; pass < MOST_PASSES; pass++) {
    const meter = new Meter()
    const onProgress = (fraction: number): void =>
      report({ stage: 'measuring', fraction: 1 - (1 - fraction / 2) / 2 ** pass })
    for await (const block of mastered(mixer, span, new Master(gain, ceiling), signal, onProgress)) meter.add(block)
    const miss = level - meter[measure]
    if (!(Math.abs(miss) < 100)) break
    gain = Math.min(MOST_GAIN_DB, gain + miss)
    if (Math.abs(miss) < SMALL_MISS_DB) break
  }
  return gain
}

/** Each chapter meets the target by itself. Stems share the gain of the whole, so that they add up to it. */
export async function writeParts(
  job: Job,
  layout: Layout,
  parts: Part[],
  pathOf: (part: Part) => string,
): Promise<void> {
  const { core, story, audio, format, signal, report } = job
  const everything = mixerOf(story, audio, layout)
  if (everything.clips.length === 0) throw new Error(t('stories.silent'))
  const cover = story.cover ? await readFile(audio.file(story.cover)) : undefined
  let stemGain: number | undefined
  for (const [index, part] of parts.entries()) {
    const gain = part.track ? (stemGain ??= await gainFor(job, everything, part)) : await gainFor(job, everything, part)
    const onProgress = (fraction: number): void =>
      report({ stage: 'writing', fraction: (index + fraction) / parts.length })
    const blocks = mastered(
      mixerOf(story, audio, layout, part.track),
      part,
      new Master(gain, TARGETS[story.loudness].ceiling),
      signal,
      onProgress,
    )
    const chapters =
      parts.length === 1 && story.items.some(({ kind }) => kind === 'chapter') ? chaptersOf(story, layout) : []
    await saveSpeech(core, blocks, pathOf(part), signal, {
      tags: {
        title: part.title,
        album: story.title,
        artist: story.author,
        ...(parts.length > 1 && { track: `${index + 1}/${parts.length}` }),
        ...(format === 'm4b' && { genre: 'Audiobook', media_type: '2' }),
      },
      ...(format === 'mp3' && story.loudness === 'audiobook' && ACX_MP3),
      finish: format.startsWith('m4') ? (file) => addToMp4(file, chapters, cover) : undefined,
    })
  }
}
