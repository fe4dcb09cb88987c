import type { Placed } from '../../contract/story/layout.ts'
import { NARRATOR } from '../../contract/story/schemas.ts'
import { withoutEntities, withoutMarkdown } from '../../speech/text/markdown.ts'
import { readMarkup } from '../../speech/text/markup.ts'

const ROW = 42
const CUE = /\S.{0,83}(?:$|(?<=[.!?;:,])\s)|\S.{0,83}\s|\S{1,84}/gu

function stamp(seconds: number, mark: string): string {
  const whole = Math.round(seconds * 1000)
  const pad = (value: number, width = 2): string => String(Math.floor(value)).padStart(width, '0')
  return `${pad(whole / 3_600_000)}:${pad((whole / 60_000) % 60)}:${pad((whole / 1000) % 60)}${mark}${pad(whole % 1000, 3)}`
}

function inRows(text: string): string {
  const at = text.length > ROW ? text.indexOf(' ', text.length / 2 - 3) : -1
  return at < 0 ? text : `${text.slice(0, at)}\n${text.slice(at + 1)}`
}

/** SRT has no escapes, so what a player would take for markup is swapped for its look-alike. */
const ESCAPES = {
  vtt: (text: string): string => text.replaceAll('&', '&amp;').replaceAll('<', '&lt;').replaceAll('>', '&gt;'),
  srt: (text: string): string =>
    text
      .replaceAll('-->', '→')
      .replace(/<(?=[/\w])/g, '‹')
      .replaceAll('{\\', '{ \\'),
}

/** A long line becomes several cues, which share its time by their lengths. */
export function subtitles(clips: Placed[], format: 'srt' | 'vtt'): string {
  const escape = ESCAPES[format]
  const cues = clips.flatMap(({ item, piece, start, end, duration }) => {
    if (item.kind !== 'line') return []
    const words = readMarkup(withoutMarkdown(item.text))
      .parts.filter((part) => typeof part === 'string')
      .join(' ')
    const text = withoutEntities(words).replace(/\s+/g, ' ').trim()
    const timeAt = (index: number): number => start - piece.from + (duration * index) / text.length
    const voice = format === 'vtt' && item.character !== NARRATOR ? `<v ${escape(item.character)}>` : ''
    return Array.from(text.matchAll(CUE), ({ 0: part, index }) => ({
      start: Math.max(start, timeAt(index)),
      end: Math.min(end, timeAt(index + part.length)),
      text: voice + escape(inRows(part.trim())),
    })).filter((cue) => cue.end - cue.start > 0.05)
  })
  const mark = format === 'srt' ? ',' : '.'
  const blocks = cues
    .sort((a, b) => a.start - b.start)
    .map(({ start, end, text }, index) => `${index + 1}\n${stamp(start, mark)} --> ${stamp(end, mark)}\n${text}\n\n`)
  return (format === 'vtt' ? 'WEBVTT\n\n' : '') + blocks.join('')
}
