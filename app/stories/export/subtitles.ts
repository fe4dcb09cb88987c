import type { Placed } from '../../contract/story/layout.ts'
import { NARRATOR } from '../../contract/story/schemas.ts'
import { segmentOf, wordsOrShares } from '../../contract/transcript.ts'
import { subtitlesOf } from '../../media/subtitles.ts'
import { withoutEntities, withoutMarkdown } from '../../speech/text/markdown.ts'
import { readMarkup } from '../../speech/text/markup.ts'

/** A clip that has been trimmed or split shows only the words that fall in it. */
export function subtitles(clips: Placed[], format: 'srt' | 'vtt'): string {
  const segments = clips.flatMap(({ item, piece, start, end, duration }) => {
    if (item.kind !== 'line') return []
    const spoken = readMarkup(withoutMarkdown(item.text)).parts.filter((part) => typeof part === 'string')
    const words = wordsOrShares({
      start: start - piece.from,
      end: start - piece.from + duration,
      text: withoutEntities(spoken.join(' ')),
    })
      .filter((word) => word.start + word.end >= 2 * start && word.start + word.end < 2 * end)
      .map((word) => ({ ...word, start: Math.max(start, word.start), end: Math.min(end, word.end) }))
    return words.length > 0 ? [segmentOf(words, item.character === NARRATOR ? undefined : item.character)] : []
  })
  return subtitlesOf(segments, format, false)
}
