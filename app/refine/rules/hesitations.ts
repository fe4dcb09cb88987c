import type { Language } from './languages.ts'
import { isCapitalised, says, startsSentence, succeeding, type Token } from './tokens.ts'

const LONGEST_REPEAT = 4

function fillerLength(tokens: Token[], at: number, before: Token | undefined, language: Language): number {
  const token = tokens[at]!
  // "UM" is a name, and "5 um" a length.
  const isSound =
    !token.isLiteral && !/^\p{Lu}{2}/u.test(token.word) && !(before?.trail === '' && /\d$/.test(before.key))
  if (isSound && language.fillers.test(token.key) && /^[,.…!?、，。-]*$/.test(token.trail)) return 1
  const aside = before?.trail === ',' && language.asides.find((words) => says(tokens, at, words))
  return aside && tokens[at + aside.length - 1]!.trail === ',' ? aside.length : 0
}

export function withoutFillers(given: Token[], language: Language): Token[] {
  const tokens = [...given]
  const kept: Token[] = []
  for (let at = 0; at < tokens.length; at++) {
    const before = kept.at(-1)
    const length = fillerLength(tokens, at, before, language)
    if (length === 0) {
      kept.push(tokens[at]!)
      continue
    }
    const first = tokens[at]!
    at += length - 1
    const [{ trail }, next] = [tokens[at]!, tokens[at + 1]]
    const isFirst = startsSentence(before, first)
    if (before && !isFirst) {
      const endsSentence = /^[.!?。]$/.test(trail) || !next
      // After a small word the comma was the hesitation's own. Elsewhere it may belong to the sentence.
      const opens = startsSentence(kept.at(-2), before) && !language.stutters.has(before.key)
      if (endsSentence) before.trail = before.trail.replace(/[,、，]$/, '') + trail.replace(/[,、，-]/g, '')
      else if (before.trail === ',' && trail && language.common.has(before.key) && !opens) before.trail = ''
    }
    if (next) tokens[at + 1] = succeeding(next, first, isFirst)
  }
  return kept
}

/** How many tokens from `at` are a false start of those that follow. */
function falseStart(tokens: Token[], at: number, before: Token | undefined, { stutters, common }: Language): number {
  const [token, next] = [tokens[at]!, tokens[at + 1]]
  if (!next || token.isLiteral || !token.key) return 0
  if (/^[-–—]$/.test(token.trail) && token.key.length <= 3 && !/\d/.test(token.key) && next.key.startsWith(token.key))
    return 1
  const isFirst = startsSentence(before, token)
  for (let length = 1; length <= LONGEST_REPEAT; length++) {
    const once = tokens.slice(at, at + length)
    const again = tokens.slice(at + length, at + 2 * length)
    const isRepeated =
      again.length === length &&
      once.every(
        ({ key, trail }, index) => key === again[index]!.key && (index === length - 1 ? /^,?$/.test(trail) : !trail),
      )
    if (!isRepeated || again.some(({ lead, gap }) => lead || gap.includes('\n'))) continue
    // "Plan A a week later" has two words, not one twice.
    if (
      !isFirst &&
      token.key !== 'i' &&
      !token.key.startsWith("i'") &&
      (isCapitalised(token.word) || isCapitalised(again[0]!.word))
    )
      continue
    const goesOn = tokens[at + 2 * length] !== undefined && again.at(-1)!.trail === ''
    if (length === 1) {
      const isThrice = tokens[at + 2]?.key === token.key && stutters.has(token.key)
      if (stutters.has(token.key) && (goesOn || isThrice)) return 1
      if (isFirst && goesOn && /^(it|you|this|what|can|is|in|on)$/.test(token.key) && common.has(token.key)) return 1
    } else if (goesOn && common.has(token.key) && before?.key !== once.at(-1)!.key) return length
  }
  return 0
}

export function withoutStutters(given: Token[], language: Language): Token[] {
  const tokens = given.map((token) => {
    // "w-w-what" and "I-I", but not "re-read" or "D-Day".
    const [, start, rest] = /^(\p{L}{1,2})-(?:(?:\1-)+(?=\1)|(?=\1$))(.+)/iu.exec(token.word) ?? []
    const isStutter = rest && (rest.length > start!.length || language.stutters.has(rest.toLowerCase()))
    return isStutter && !token.isLiteral
      ? { ...token, word: start + rest.slice(start!.length), key: rest.toLowerCase() }
      : token
  })
  const kept: Token[] = []
  for (let at = 0; at < tokens.length;) {
    const length = falseStart(tokens, at, kept.at(-1), language)
    if (length === 0) kept.push(tokens[at]!)
    else tokens[at + length] = succeeding(tokens[at + length]!, tokens[at]!, startsSentence(kept.at(-1), tokens[at]))
    at += length || 1
  }
  return kept
}
