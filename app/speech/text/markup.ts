import { t } from '../../contract/messages.ts'

const USUAL_PAUSE = 1
const LONGEST_PAUSE = 600
const MOST_WARNINGS = 20
const STRENGTHS: Record<string, number> = {
  none: 0,
  'x-weak': 0.1,
  weak: 0.25,
  medium: 0.5,
  strong: 1,
  'x-strong': 1.5,
}
const UNITS: [RegExp, number][] = [
  [/^(s|secs?|seconds?)?$/, 1],
  [/^(ms|milliseconds?)$/, 0.001],
  [/^(m|mins?|minutes?)$/, 60],
]

/** Longer brackets are an aside of the author's, and are read. */
const TAG = /(\[ ?(?:pause\b[^\]\n]{0,40}|\/?[^\s[\]]{1,30}(?: [^\s[\]]{1,30}){0,2}) ?\]|<\/?[a-z|][^<>\n]{0,300}>)/i

function seconds(written: string): number | undefined {
  const [, amount = '', unit = ''] = /^(\d*[.,]?\d+) ?([a-z]*)$/.exec(written) ?? []
  const value = Number(amount.replace(',', '.')) * (UNITS.find(([pattern]) => pattern.test(unit))?.[1] ?? NaN)
  return amount && value <= LONGEST_PAUSE ? value : undefined
}

/** The pause that a tag asks for: nothing if it is no pause, and null if its length cannot be read. */
function pauseOf(tag: string): number | null | undefined {
  const bracket = /^\[ ?pause\b[:= ]*(.*?) ?\]$/.exec(tag)?.[1]
  if (bracket === undefined && !/^<break\b/.test(tag)) return undefined
  const length = bracket ?? /time ?= ?["'“”]?([^"'“”/>]*)/.exec(tag)?.[1]?.trim()
  return length
    ? (seconds(length) ?? null)
    : (STRENGTHS[/strength ?= ?["']?([\w-]+)/.exec(tag)?.[1] ?? ''] ?? USUAL_PAUSE)
}

/** Splits a text at its pauses, given in seconds. Every other tag is taken out and named in a warning. */
export function readMarkup(text: string): { parts: (string | number)[]; warnings: string[] } {
  const parts: (string | number)[] = []
  const warnings = new Set<string>()
  let words = ''
  for (const [index, piece] of text.split(TAG).entries()) {
    const pause = index % 2 === 1 ? pauseOf(piece.toLowerCase()) : undefined
    if (pause === null) warnings.add(t('speech.badPause', { tag: piece, longest: LONGEST_PAUSE }))
    if (pause !== undefined) {
      parts.push(words, pause ?? USUAL_PAUSE)
      words = ''
    } else if (index % 2 === 0) words += piece
    else if (/^<\/?(p|br|li|div|h\d)\b/i.test(piece)) words += '\n\n'
    else if (!/^(<\/|\[\/|<speak\b)/i.test(piece) && warnings.size < MOST_WARNINGS)
      warnings.add(t('speech.unknownTag', { tag: piece }))
  }
  return { parts: [...parts, words], warnings: [...warnings] }
}
