import * as z from 'zod'

const Word = z.object({ start: z.number(), end: z.number(), text: z.string(), confidence: z.number().optional() })
export type Word = z.infer<typeof Word>

/** It has `words` only where their times were really measured. */
export const Segment = z.object({
  start: z.number(),
  end: z.number(),
  text: z.string(),
  speaker: z.string().optional(),
  words: z.array(Word).optional(),
})
export type Segment = z.infer<typeof Segment>

export const Transcript = z.object({
  text: z.string(),
  language: z.string(),
  duration: z.number(),
  model: z.string(),
  segments: z.array(Segment),
  /** Such as speech that the model gave no words for. */
  notice: z.string().optional(),
})
export type Transcript = z.infer<typeof Transcript>

const SPACELESS = String.raw`\p{Script=Han}\p{Script=Hiragana}\p{Script=Katakana}\p{Script=Thai}ー、。，！？`
const [ENDS_SPACELESS, STARTS_SPACELESS] = [new RegExp(`[${SPACELESS}]$`, 'u'), new RegExp(`^[${SPACELESS}]`, 'u')]
const WORD = new RegExp(`[${SPACELESS}][\\p{M}、。，！？」』,.!?]*|[^\\s${SPACELESS}]+`, 'gu')

/** Chinese, Japanese and Thai have no spaces between their words. */
export function gapBetween(before: string | undefined, after: string): string {
  return !before || ENDS_SPACELESS.test(before.slice(-2)) || STARTS_SPACELESS.test(after) ? '' : ' '
}

export function joinTexts(parts: { text: string }[]): string {
  const texts = parts.map(({ text }) => text).filter(Boolean)
  return texts.map((text, index) => gapBetween(texts[index - 1], text) + text).join('')
}

/** In those scripts, each character counts as a word. */
export function splitWords(text: string): string[] {
  return text.match(WORD) ?? []
}

export function segmentOf(words: Word[], speaker: string | undefined): Segment {
  return {
    start: words[0]!.start,
    end: words.at(-1)!.end,
    text: joinTexts(words),
    ...(speaker !== undefined && { speaker }),
    words,
  }
}

/** Its measured words, or else its time shared out among them by their lengths, which is good enough for cutting cues. */
export function wordsOrShares({ start, end, text, words }: Segment): Word[] {
  if (words) return words
  const texts = splitWords(text)
  const perLetter = (end - start) / texts.join('').length
  let at = start
  return texts.map((each) => ({ text: each, start: at, end: (at += perLetter * each.length) }))
}

/** Splits a list wherever two neighbours call for it. */
export function runsOf<T>(items: T[], splits: (before: T, item: T, run: T[]) => boolean): T[][] {
  const runs: T[][] = []
  for (const item of items) {
    const run = runs.at(-1)
    if (run && !splits(run.at(-1)!, item, run)) run.push(item)
    else runs.push([item])
  }
  return runs
}
