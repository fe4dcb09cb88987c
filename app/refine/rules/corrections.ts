import type { Language } from './languages.ts'
import { isCapitalised, says, startsSentence, succeeding, type Token } from './tokens.ts'

/** How far back a correction can reach, in words. */
const REACH = 6
const NAME = -2
const NONE = -1

function kindOf(token: Token | undefined, { kinds, common }: Language, mayBeName: boolean): number {
  if (!token) return NONE
  const key = /^\d/.test(token.key) ? '0' : token.key.split('-')[0]!
  const kind = kinds.findIndex((each) => each.has(key))
  return kind === NONE && mayBeName && isCapitalised(token.word) && !common.has(key) ? NAME : kind
}

function sentenceStart(said: Token[], reach = Infinity): number {
  let at = said.length - 1
  while (at > 0 && said.length - at < reach && !startsSentence(said[at - 1], said[at])) at--
  return at
}

/** Where the words begin that `repair` replaces, if that is plain. */
function replacedFrom(said: Token[], repair: Token[], language: Language, isSure: boolean): number | undefined {
  const earliest = sentenceStart(said, REACH)
  const kindAt = (at: number): number => kindOf(said[at], language, isSure && !startsSentence(said[at - 1], said[at]))
  for (let at = said.length - 1; at >= earliest; at--) {
    // "three red apples, no wait, four red apples": what follows the changed word must be said again.
    const kind = kindAt(at)
    if (kind !== NONE && kind === kindOf(repair[0], language, isSure)) {
      const resumed = repair.findIndex((token) => kindOf(token, language, isSure) !== kind)
      const isSaidAgain = said.slice(at + 1).every(({ key }, offset) => key === repair[resumed + offset]?.key)
      let from = at
      while (from > earliest && kindAt(from - 1) === kind && !said[from - 1]!.trail) from--
      if (isSaidAgain) return from
    }
    // "to Anna, no wait, to Ben": the repair starts over from a word already said.
    if (said[at]!.key === repair[0]!.key && at < said.length - 1 && repair[1]) {
      const isAlike = kindAt(at + 1) !== NONE && kindAt(at + 1) === kindOf(repair[1], language, false)
      const isPhrase = language.common.has(said[at]!.key) && !/^(i|we|you|he|she|they|it)('|$)/.test(said[at]!.key)
      if (isAlike || (isSure && (isPhrase || said[at + 1]!.key === repair[1].key))) return at
    }
  }
  return undefined
}

/** "Tuesday, no wait, Friday" is "Friday". Where it is not plain what is replaced, all the words stay. */
export function withCorrections(given: Token[], language: Language): Token[] {
  const tokens = [...given]
  const said: Token[] = []
  for (let at = 0; at < tokens.length;) {
    const before = said.at(-1)
    const cue = (phrases: string[][]): number =>
      phrases.find((words) => says(tokens, at, words, /^[,.]?$/))?.length ?? 0
    const isSetOff = (length: number, by: RegExp): boolean =>
      by.test(before!.trail) && by.test(tokens[at + length - 1]!.trail)
    let from: number | undefined
    let length = 0
    if (before && !before.isLiteral && /^[,.…—–-]*$/.test(before.trail)) {
      const repairAfter = (count: number): Token[] => tokens.slice(at + count, at + count + 2 * REACH)
      if (
        (length = cue(language.retractions)) &&
        isSetOff(length, tokens[at + length] ? /[,.]/ : /^[,.]?$/) &&
        before.trail
      )
        from = sentenceStart(said)
      else if ((length = cue(language.corrections)) && tokens[at + length])
        from = replacedFrom(said, repairAfter(length), language, true)
      else if (
        (length = cue(language.hints)) &&
        tokens[at + length] &&
        before.trail === ',' &&
        (length > 1 || isSetOff(length, /,/))
      )
        from = replacedFrom(said, repairAfter(length), language, false)
    }
    if (from === undefined) {
      said.push(tokens[at++]!)
      continue
    }
    const [gone] = said.splice(from)
    const heir = tokens[(at += length)]
    if (heir) {
      const word = heir.key === gone!.key ? gone!.word : heir.word
      tokens[at] = succeeding({ ...heir, word }, gone!, startsSentence(said.at(-1), gone))
    }
  }
  return said
}
