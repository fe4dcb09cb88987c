import type { KeyboardEvent } from 'react'
import type { Placed } from '../../app/contract/story/layout.ts'
import { duplicated, moved, removed, shaped, split, trimmed } from '../../app/contract/story/timeline-edits.ts'
import type { OpenStory } from './use-story.ts'
import type { Transport } from './use-transport.ts'

const [FINE_STEP, COARSE_STEP] = [0.1, 1]

export interface Desk {
  open: OpenStory
  transport: Transport
  /** The selected ones, by start. */
  clips: Placed[]
  onSelect: (clips: Placed[]) => void
  zoomBy: (factor: number) => void
}

/** What the toolbar and the keys both do. */
export function commandsOf({
  open: { edit, layout },
  transport: { position },
  clips,
  onSelect,
}: Desk): Record<'split' | 'duplicate' | 'mute' | 'remove', () => void> {
  const underPlayhead = clips.some(({ start, end }) => start < position && position < end) ? clips : layout.clips
  return {
    split: () => edit(split(underPlayhead, position)),
    duplicate: () => edit(duplicated(clips)),
    mute: () => edit(shaped(clips, { muted: !clips.every(({ piece }) => piece.muted) })),
    remove() {
      edit(removed(clips))
      onSelect([])
    },
  }
}

export function onTimelineKey(event: KeyboardEvent, desk: Desk): void {
  const { open, transport, clips, onSelect, zoomBy } = desk
  const { layout, edit } = open
  const commands = commandsOf(desk)
  const step = event.shiftKey ? COARSE_STEP : FINE_STEP
  const arrow = (direction: 1 | -1) => (): void => {
    if (event.altKey) return edit(moved(clips, direction * step))
    const edge = clips.at(direction > 0 ? -1 : 0)
    const next = edge
      ? layout.clips[layout.clips.indexOf(edge) + direction]
      : (layout.clips.find(({ end }) => end > transport.position) ?? layout.clips.at(-1))
    if (!next) return
    onSelect(event.shiftKey ? [...clips, next] : [next])
    if (!transport.isPlaying) transport.seek(next.start)
  }
  const trim = (edge: 'start' | 'end') => (): void =>
    edit(trimmed(clips, edge, (clip) => transport.position - clip[edge]))
  const keys: Record<string, () => void> =
    event.ctrlKey || event.metaKey
      ? { d: commands.duplicate, a: () => onSelect(layout.clips) }
      : {
          ' ': transport.toggle,
          s: commands.split,
          m: commands.mute,
          delete: commands.remove,
          backspace: commands.remove,
          escape: () => onSelect([]),
          arrowleft: arrow(-1),
          arrowright: arrow(1),
          home: () => transport.seek(0),
          end: () => transport.seek(layout.duration),
          comma: () => transport.seek(transport.position - step),
          period: () => transport.seek(transport.position + step),
          '[': trim('start'),
          ']': trim('end'),
          '+': () => zoomBy(1.5),
          '=': () => zoomBy(1.5),
          '-': () => zoomBy(1 / 1.5),
        }
  const act = keys[event.key.toLowerCase()] ?? keys[event.code.toLowerCase()]
  if (!act) return
  event.preventDefault()
  act()
}
