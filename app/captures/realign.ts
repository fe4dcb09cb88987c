import { diffArrays } from 'diff'
import { joinTexts, splitWords, type Segment, type Word } from '../contract/transcript.ts'

/** Past this many differences, the rest is taken as rewritten. */
const MOST_EDITS = 3000

type Placed = Word & { segment: number }

function spread(texts: string[], { start, end, segment }: Omit<Placed, 'text'>): Placed[] {
  const at = (index: number): number => Math.round((start + ((end - start) * index) / texts.length) * 1000) / 1000
  return texts.map((text, index) => ({ text, segment, start: at(index), end: at(index + 1) }))
}

/** The segments with a corrected text. A word that stays keeps its time, and new words share that of those they replace. */
export function realigned(segments: Segment[], text: string, { byLetters = false } = {}): Segment[] {
  if (segments.length === 0) return segments
  const old = segments.flatMap((segment, index) =>
    (segment.words ?? [segment]).flatMap((word): Placed[] => {
      const parts = splitWords(word.text)
      return parts.length === 1 && segment.words
        ? [{ ...word, segment: index }]
        : spread(parts, { ...word, segment: index })
    }),
  )
  const [before, after] = [old.map((word) => word.text), splitWords(text)]
  const keys = (texts: string[]): string[] =>
    byLetters ? texts.map((each) => each.toLowerCase().replace(/[^\p{L}\p{N}]/gu, '')) : texts
  const changes = diffArrays(keys(before), keys(after), { maxEditLength: MOST_EDITS }) ?? [
    { value: before, removed: true, added: false },
    { value: after, removed: false, added: true },
  ]
  const words: Placed[] = []
  let [at, gone] = [0, [] as Placed[]]
  for (const { value, added, removed } of changes) {
    const texts = removed ? [] : after.slice(words.length, words.length + value.length)
    if (added) {
      const { end = segments[0]!.start, segment = 0 } = words.at(-1) ?? {}
      const span = gone[0]
        ? { ...gone[0], end: gone.at(-1)!.end }
        : { start: end, end: old[at]?.segment === segment ? Math.max(end, old[at]!.start) : end, segment }
      for (const word of spread(texts, span)) words.push(word)
      continue
    }
    const passed = old.slice(at, (at += value.length))
    gone = removed ? passed : []
    if (!removed) for (const [index, word] of passed.entries()) words.push({ ...word, text: texts[index]! })
  }
  const bySegment = segments.map((): Word[] => [])
  for (const { segment, ...word } of words) bySegment[segment]!.push(word)
  return segments.map((segment, index) => ({
    ...segment,
    text: joinTexts(bySegment[index]!),
    ...(segment.words && { words: bySegment[index]! }),
  }))
}
