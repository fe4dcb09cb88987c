import type { Language } from './languages.ts'

/** A run of text between spaces, with its punctuation apart. */
export interface Token {
  /** The white space before it. */
  gap: string
  lead: string
  word: string
  trail: string
  /** The word in lower case. */
  key: string
  /** It is quoted, or part of a set phrase: no rule may take it away. */
  isLiteral: boolean
}

const PIECE = /(\s*)([^\s、，。！？]+[、，。！？]*|[、，。！？]+)/gu
const WORD = /[\p{L}\p{N}](?:.*[\p{L}\p{N}\p{M}])?\p{M}*/su
const QUOTED = /"[^"\n]{1,300}"|“[^”\n]{1,300}”|„[^“\n]{1,300}“|«[^»\n]{1,300}»|`[^`]{1,2000}`|(?<!\S)'[^'\s]{1,30}'/gu
const ABBREVIATION =
  /^(\p{L}(\.\p{L})*|\d+|mrs?|ms|dr|prof|st|vs|etc|approx|inc|ltd|co|no|fig|bzw|usw|ca|ggf|nr|sr|sra)$/u

export const keyOf = (word: string): string => word.toLowerCase().replaceAll('’', "'")

export function tokenise(text: string, language?: Language): Token[] {
  const literal = new Uint8Array(text.length)
  for (const pattern of language ? [QUOTED, language.literal] : [])
    for (const { index, 0: found } of text.matchAll(pattern)) literal.fill(1, index, index + found.length)
  return Array.from(text.trimEnd().matchAll(PIECE), ({ index, 1: gap = '', 2: piece = '' }) => {
    const { index: at = piece.length, 0: word = '' } = WORD.exec(piece) ?? {}
    const [lead, trail] = word ? [piece.slice(0, at), piece.slice(at + word.length)] : ['', piece]
    return { gap, lead, word, trail, key: keyOf(word), isLiteral: literal[index + gap.length + at] === 1 }
  })
}

export function spell(tokens: Token[]): string {
  return tokens.map(({ gap, lead, word, trail }) => gap + lead + word + trail).join('')
}

export const isCapitalised = (word: string): boolean => /^\p{Lu}/u.test(word)
export const capitalised = (word: string): string => word.replace(/^./u, (letter) => letter.toUpperCase())

/** Whether `token` begins a sentence, given the one before it. */
export function startsSentence(before: Token | undefined, token: Token | undefined): boolean {
  if (!before || token?.gap.includes('\n')) return true
  return /[!?。！？]$/.test(before.trail) || (before.trail === '.' && !ABBREVIATION.test(before.key))
}

/** Whether these words stand at `at`, with nothing but `between` after each but the last. */
export function says(tokens: Token[], at: number, words: string[], between = /^$/): boolean {
  return words.every((word, offset) => {
    const token = tokens[at + offset]
    return token?.key === word && !token.isLiteral && (offset === words.length - 1 || between.test(token.trail))
  })
}

/** Gives `heir` the place of a token that is being dropped: its space, its opening marks and its capital. */
export function succeeding(heir: Token, gone: Token, isFirst: boolean): Token {
  const takesCapital = isFirst && isCapitalised(gone.word) && heir.word === heir.word.toLowerCase()
  return {
    ...heir,
    gap: heir.gap.includes('\n') ? heir.gap : gone.gap,
    lead: gone.lead + heir.lead,
    word: takesCapital && /^[\p{L}'’]+$/u.test(heir.word) ? capitalised(heir.word) : heir.word,
  }
}
