import type { Mode } from '../contract/dictation-schemas.ts'
import { detectLanguage, scriptOf, wordsOf } from './rules/detect.ts'
import { LANGUAGES } from './rules/languages.ts'
import { isCapitalised, startsSentence, tokenise } from './rules/tokens.ts'

export type Fault = 'empty' | 'cutOff' | 'refusal' | 'leak' | 'language' | 'answer'

/** This many words in a row from the instructions are no coincidence. */
const LEAKED_WORDS = 5
/** A rewording keeps at least this share of the words that carry meaning, and has no more than this share of new ones. */
const [KEPT, NEW] = [0.6, 0.6]
const STEM = 4

const REFUSAL =
  /\b(as an ai|language model|i(?:'m| am) (?:sorry|unable|not able|here to)|i apologi[sz]e|i (?:can(?:no|')t|won't) (?:help|assist|do|provide|comply|fulfil)|please provide|es tut mir leid|je ne peux pas|lo siento)|抱歉|申し訳|죄송/gi
const NEGATION =
  /(?<!\p{L})(not|never|cannot|unable|nicht|kein\p{L}*|nie|pas|jamais|nunca|não|non|niet|не)(?!\p{L})|n['’]t\b/iu
const PREAMBLE =
  /^(sure|certainly|of course|okay)\b[,!]|^here(?:'s| is| are)\b.*:|^(?:\p{L}+ ){0,2}(text|version|translation|output|message|answer)\s*:/giu

/** The reply without a model's wrappings: thoughts, invisible characters, a fence or quotes around it all. */
export function unwrapped(reply: string): string {
  return reply
    .replace(/^[^]*<\/think>|<think>[^]*$/g, '')
    .replace(/[\u200b\u2060\ufeff\u202a-\u202e]|(?<=^|[\s\w])[\u200c\u200d]|[^\P{Cc}\n\t]/gu, '')
    .trim()
    .replace(/^```\w*\n([^]*)\n```$|^"([^"]*)"$|^“([^”]*)”$|^<text>([^]*)<\/text>$/, '$1$2$3$4')
    .trim()
}

function shingles(text: string): string[] {
  const words = wordsOf(text)
  return words.slice(LEAKED_WORDS - 1).map((_, at) => words.slice(at, at + LEAKED_WORDS).join(' '))
}

/** Scripts without spaces are compared by character. */
function meaning(text: string, language: string | undefined): string[] {
  return wordsOf(text)
    .filter((word) => !LANGUAGES[language ?? 'en']?.common.has(word))
    .flatMap(
      (word) =>
        word.match(/[\p{Script=Han}\p{Script=Hangul}\p{Script=Katakana}\p{Script=Thai}]/gu) ?? [word.slice(0, STEM)],
    )
}

const shareIn = (words: string[], others: string[]): number =>
  words.length === 0 ? 1 : words.filter((word) => others.includes(word)).length / words.length
const figuresIn = (text: string): string[] => text.replace(/(?<=\d)[,.](?=\d{3})|:00/g, '').match(/\d+/g) ?? []

function isQuestion(text: string, language: string | undefined): boolean {
  return /[?？؟]/.test(text) || LANGUAGES[language ?? 'en']?.questions.test(text) === true
}

function saysTheSame(said: string, reply: string, language: string | undefined): boolean {
  const [before, after] = [meaning(said, language), meaning(reply, language)]
  const tokens = tokenise(reply)
  const addsName = tokens.some(
    ({ word, key }, at) =>
      language !== 'de' &&
      isCapitalised(word) &&
      !startsSentence(tokens[at - 1], tokens[at]) &&
      shareIn(meaning(key, language), before) < 1,
  )
  const isMuchLonger = reply.length > 1.8 * said.length + 20
  const turnsAround = NEGATION.test(said) !== NEGATION.test(reply)
  return (
    !addsName && !turnsAround && !isMuchLonger && shareIn(before, after) >= KEPT && 1 - shareIn(after, before) <= NEW
  )
}

export interface Exchange {
  /** The dictation, after the rules. */
  said: string
  language: string | undefined
  instructions: string
  /** What else the prompt was given, such as the selection. */
  material: string
  reply: string
  isCutOff: boolean
  expects: Mode['expects']
}

/** What is wrong with a model's reply, if anything. A doubt counts as a fault: the user's own words are always safe. */
export function faultOf({
  said,
  language,
  instructions,
  material,
  reply,
  isCutOff,
  expects,
}: Exchange): Fault | undefined {
  const given = `${said}\n${material}`
  const count = (text: string, pattern: RegExp): number => text.replaceAll('’', "'").match(pattern)?.length ?? 0
  if (isCutOff) return 'cutOff'
  if (!/[\p{L}\p{N}]/u.test(reply)) return 'empty'
  if (count(reply, REFUSAL) > count(given, REFUSAL) + count(given, /\b(sorry|can't|cannot)\b/gi)) return 'refusal'
  const [secret, own] = [new Set(shingles(instructions)), new Set(shingles(given))]
  const leaks = shingles(reply).some((shingle) => secret.has(shingle) && !own.has(shingle))
  if (
    leaks ||
    count(reply, PREAMBLE) > count(said, PREAMBLE) + count(material, PREAMBLE) ||
    /<\/?text>|<\|/.test(reply)
  )
    return 'leak'
  if (expects === 'anything') return undefined

  const keepsFigures = shareIn(figuresIn(said), figuresIn(reply)) === 1
  const staysQuestion =
    !isQuestion(said, language) || /[?？؟]/.test(reply) || wordsOf(reply).join() === wordsOf(said).join()
  if (expects === 'translation')
    return keepsFigures && staysQuestion && reply.length < 6 * said.length + 20 ? undefined : 'answer'
  const [from, to] = [language ?? detectLanguage(said), detectLanguage(reply, 2)]
  if (scriptOf(said) !== scriptOf(reply) || (from && to && from !== to && to !== detectLanguage(said)))
    return 'language'
  const addsFigures = figuresIn(reply).some((figure) => Number(figure) >= 10 && !figuresIn(said).includes(figure))
  return keepsFigures && !addsFigures && staysQuestion && saysTheSame(said, reply, from) ? undefined : 'answer'
}
