import type { Language } from './languages.ts'
import { isCapitalised, says, startsSentence, type Token } from './tokens.ts'

/** A determiner this near makes a noun of "period": "a very odd period". */
const NOUN_PHRASE = 3

type Mark = Language['marks'][number]

function spokenMark(tokens: Token[], at: number, language: Language, isDictatingMarks: boolean): Mark | undefined {
  const found = language.marks.find(({ words }) => says(tokens, at, words))
  const before = tokens[at - 1]
  if (!found || tokens[at]!.lead) return undefined
  const standsAlone = tokens.length === found.words.length
  if (!before) return /^[\n“(]/.test(found.mark) || standsAlone ? found : undefined
  if (before.trail)
    return found.isNoun && !tokens[at + found.words.length - 1]!.trail && tokens[at + 1] ? undefined : found
  // "What is this question mark" ends in a mark; "this question mark is odd" does not.
  const isPronoun =
    /^(this|that|one|her)$/.test(before.key) && !found.isNoun && at + found.words.length === tokens.length
  if (language.determiners.has(before.key) && !isPronoun) return undefined
  if (!found.isNoun || isDictatingMarks) return found
  const phrase = tokens.slice(Math.max(0, at - NOUN_PHRASE), at)
  const isNamed = isCapitalised(tokens[at]!.word) && isCapitalised(before.word) && at > 1
  return isNamed || phrase.some(({ key }) => language.determiners.has(key)) ? undefined : found
}

/** Spoken marks take the place of whatever the recogniser put around them. */
export function withSpokenMarks(tokens: Token[], language: Language): Token[] {
  const isDictatingMarks = tokens.some((_, at) => spokenMark(tokens, at, language, false)?.isNoun === false)
  const kept: Token[] = []
  const blank = (gap: string): Token => ({ gap, lead: '', word: '', trail: '', key: '', isLiteral: true })
  let [gap, lead, goesOn] = ['', '', false]
  for (let at = 0; at < tokens.length; at++) {
    const found = spokenMark(tokens, at, language, isDictatingMarks)
    const token = tokens[at]!
    if (!found) {
      const isSmall = goesOn && language.common.has(token.key) && !/^i('|$)/.test(token.key)
      const word = isSmall && startsSentence(tokens[at - 1], token) ? token.word.toLowerCase() : token.word
      kept.push({ ...token, word, gap: gap || (kept.length > 0 ? token.gap : ''), lead: lead + token.lead })
      ;[gap, lead, goesOn] = ['', '', false]
      continue
    }
    at += found.words.length - 1
    const [, mark = '', breaks = ''] = /^([^\n]*)(\n*)$/.exec(found.mark)!
    gap += breaks
    if (/[“(]/.test(mark)) lead += mark
    else if (mark) {
      const before = kept.at(-1) ?? kept[kept.push(blank('')) - 1]!
      const isOwn = before.isLiteral && !before.word
      const closes = /[”)]/.test(mark)
      before.trail = (isOwn ? before.trail : before.trail.replace(closes ? /,$/ : /[,.?!;:]$/, '')) + mark
      if (closes && !/[.?!][”)]$/.test(before.trail)) before.trail += tokens[at]!.trail
      goesOn = /[,;]/.test(mark)
    }
  }
  return gap || lead ? [...kept, { ...blank(gap || ' '), lead }] : kept
}
