import { withCorrections } from './corrections.ts'
import { withoutFillers, withoutStutters } from './hesitations.ts'
import { LANGUAGES, MONTHS, UNKNOWN, WEEKDAYS, type Language } from './languages.ts'
import { withFigures } from './numbers.ts'
import { withSpokenMarks } from './punctuation.ts'
import { capitalised, keyOf, spell, startsSentence, tokenise, type Token } from './tokens.ts'

/** "may", "march" and "august" are other words too. */
const ENGLISH_CAPITALS = new RegExp(
  `^(i|i'(m|ll|ve|d)|${`${WEEKDAYS} ${MONTHS}`.replace(/ (march|may|august)/g, '').replaceAll(' ', '|')})$`,
)
const SPACELESS = /[\p{Script=Han}\p{Script=Hiragana}\p{Script=Katakana}\p{Script=Thai}。、，！？]$/u

/** With the language unsure, only sounds that are a word in none of them go. */
const ANY: Language = { ...UNKNOWN, fillers: /^(u+h+m*|u+m{2,}|e+r+m+|ä+h+m*|e+u+h+)$/ }

function withCapitals(tokens: Token[], isEnglish: boolean): Token[] {
  return tokens.map((token, at) => {
    const isPlain = /^\p{Ll}[\p{Ll}\p{M}'’-]*$/u.test(token.word) && /^[¿¡“"(]*$/.test(token.lead)
    const isNumeral =
      token.key === 'i' &&
      (/^[).]/.test(token.trail) || /^(for|int|let|letter|index|variable)$/.test(tokens[at - 1]?.key ?? ''))
    const isProper = isEnglish && !token.isLiteral && ENGLISH_CAPITALS.test(token.key) && !isNumeral
    return isPlain && (isProper || startsSentence(tokens[at - 1], token))
      ? { ...token, word: capitalised(token.word) }
      : token
  })
}

/** Speech as it was meant to be read. Each rule leaves alone what it is unsure of. */
export function clean(text: string, code: string | undefined): string {
  const language = code ? (LANGUAGES[code] ?? UNKNOWN) : ANY
  let tokens = tokenise(text.trim(), language)
  for (const rule of [withoutFillers, withoutStutters, withCorrections, withSpokenMarks])
    tokens = rule(tokens, language)
  if (code === 'en') tokens = withFigures(tokens)
  return spell(withCapitals(tokens, code === 'en')).replace(/^ +/, '')
}

/** The text as it should follow the previous dictation: after a space, and in lower case if that sentence is open. */
export function following(previous: string, text: string, code: string | undefined): string {
  if (!previous || /[\s“(]$/.test(previous) || /^[\s,.;:!?”)]/.test(text) || SPACELESS.test(previous)) return text
  const first = keyOf(/^[\p{L}'’]+/u.exec(text)?.[0] ?? '')
  const goesOn =
    !/[.!?…:]["”)]?$/.test(previous) && LANGUAGES[code ?? '']?.common.has(first) && !/^(i('|$)|sie$)/.test(first)
  return ` ${goesOn ? text.charAt(0).toLowerCase() + text.slice(1) : text}`
}
