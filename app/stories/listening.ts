import { VOICE_RATE } from '../../native/speech/voice.ts'
import type { Layout } from '../contract/story/layout.ts'
import type { Story } from '../contract/story/schemas.ts'
import { waiting } from '../events.ts'
import { Master, SPEECH_LEVEL, TARGETS } from './loudness.ts'
import { Mixer } from './mixer.ts'
import type { OpenStory } from './stories.ts'
import type { StoryAudio } from './story-audio.ts'

const BLOCK = VOICE_RATE / 10

export function mixerOf(story: Story, audio: StoryAudio, layout: Layout, only?: string): Mixer {
  const fileOf = ({ item, source }: Layout['clips'][number]): string | undefined =>
    item.kind === 'sound' ? source : audio.takes.get(source)?.file
  const folder = audio.file('')
  return new Mixer(story, layout, (clip) => fileOf(clip) && `${folder}/${fileOf(clip)}`, only)
}

/** Resolves at the next edit or spoken line, or when the signal ends. */
function nextChange({ edits, audio }: OpenStory, signal: AbortSignal): Promise<void> {
  const waited = new AbortController()
  return waiting(signal, (go) => {
    for (const topic of [edits, audio.changes]) topic.subscribe(go, waited.signal)
  }).finally(() => waited.abort())
}

/** Speaks every line that lacks audio, and each one that an edit adds, until the signal ends. */
export async function keepSpoken(open: OpenStory, signal: AbortSignal): Promise<void> {
  while (!signal.aborted) {
    const changed = nextChange(open, signal)
    if (!(await open.audio.speakNext(() => open.history.present, signal).catch(() => false))) await changed
  }
}

/** The story from a moment on, following edits, and waiting for any line that is not spoken yet. */
export async function* listen(
  open: OpenStory,
  from: number,
  signal: AbortSignal,
  onPosition: (seconds: number) => void,
): AsyncGenerator<Float32Array> {
  const { audio, history } = open
  const { measure, level, ceiling } = TARGETS[history.present.loudness]
  const master = new Master(level - SPEECH_LEVEL[measure], ceiling)
  let story = history.present
  let layout = audio.layOut(story)
  let mixer = mixerOf(story, audio, layout)
  let position = Math.round(from * VOICE_RATE)
  let isStale = false
  for (const topic of [open.edits, audio.changes]) topic.subscribe(() => (isStale = true), signal)

  while (!signal.aborted && position < layout.duration * VOICE_RATE) {
    const here = layout.origins.findLastIndex((origin) => origin * VOICE_RATE <= position + 1)
    audio.focus = Math.max(0, here)
    if (isStale) {
      // Lines before this one may have changed length; the listener stays at the same word.
      const [id, origin] = [story.items[here]?.id, layout.origins[here] ?? 0]
      story = history.present
      layout = audio.layOut(story)
      mixer = mixerOf(story, audio, layout)
      position += Math.round(
        ((layout.origins[story.items.findIndex((item) => item.id === id)] ?? origin) - origin) * VOICE_RATE,
      )
      isStale = false
    }
    const now = position / VOICE_RATE
    onPosition(now)
    const isAhead = layout.clips.some(
      ({ item, source, start, end }) =>
        item.kind === 'line' && start < now + BLOCK / VOICE_RATE && end > now && audio.isWaiting(source),
    )
    if (isAhead) await nextChange(open, signal)
    else {
      yield master.next(mixer, position, BLOCK)
      position += BLOCK
    }
  }
}
