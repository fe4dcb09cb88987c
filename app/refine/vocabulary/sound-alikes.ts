import { doubleMetaphone } from 'double-metaphone'
import { prefixDistances } from '../../transcription/stitch.ts'
import { LANGUAGES } from '../rules/languages.ts'
import { isCapitalised, spell, startsSentence, tokenise, type Token } from '../rules/tokens.ts'

const MOST_WORDS = 4
/** From this length, the consonants alone say enough about a name. */
const LONG = 8
/** Ordinary words in a row are taken for a name only if it is at least this long. */
const SHORTEST_COMPOUND = 6

export type IsOrdinary = (word: string) => boolean

export function lettersOf(text: string): string {
  return text
    .normalize('NFKD')
    .toLowerCase()
    .replace(/[^\p{L}\p{N}+#]/gu, '')
}

export function distance(a: string, b: string): number {
  return prefixDistances(Array.from(a), Array.from(b)).at(-1)!
}

/** Metaphone drops the vowels, which are all that tells Tim from Tom. */
function vowelsOf(letters: string): string {
  const groups = letters.replace(/(?<=[aeiouy].+)e$/, '').match(/[aeiouy]+/g) ?? []
  return groups.map((group) => (/[ou]$/.test(group) ? 'o' : /a$|^a[iy]$/.test(group) ? 'a' : 'e')).join('')
}

const soundsOf = (letters: string): string[] =>
  /^[a-z]{3,40}$/.test(letters) ? [...new Set(doubleMetaphone(letters))] : []

/** Names, found again in the ways that a recogniser misspells them. */
export class SoundAlikes {
  readonly #byLetters = new Map<string, string>()
  readonly #bySound = new Map<string, string[]>()
  readonly #isOrdinary: IsOrdinary

  constructor(names: string[], isOrdinary: IsOrdinary) {
    this.#isOrdinary = isOrdinary
    for (const name of names) this.#byLetters.set(lettersOf(name), name)
    this.#byLetters.delete('')
    for (const letters of this.#byLetters.keys())
      for (const sound of soundsOf(letters)) this.#bySound.set(sound, [...(this.#bySound.get(sound) ?? []), letters])
  }

  mend(text: string, language: string | undefined): string {
    if (this.#byLetters.size === 0) return text
    const tokens = tokenise(text)
    const mended: Token[] = []
    for (let at = 0; at < tokens.length;) {
      let best: { name: string; edits: number; length: number } | undefined
      for (let length = 1; length <= MOST_WORDS && tokens[at + length - 1]?.word; length++) {
        const found = this.#match(
          tokens.slice(at, at + length),
          startsSentence(tokens[at - 1], tokens[at]),
          language ?? 'en',
        )
        if (found && found.edits <= (best?.edits ?? Infinity)) best = { ...found, length }
        if (tokens[at + length - 1]!.trail || tokens[at + length]?.lead || tokens[at + length]?.gap !== ' ') break
      }
      const last = tokens[at + (best?.length ?? 1) - 1]!
      // A name that ends in a mark, such as C++, may have it already.
      const ending = /[^\p{L}\p{N}]*$/u.exec(best?.name ?? '')![0]
      const trail = last.trail.startsWith(ending) ? last.trail.slice(ending.length) : last.trail
      mended.push(best ? { ...tokens[at]!, word: best.name, trail } : last)
      at += best?.length ?? 1
    }
    return spell(mended) + text.slice(text.trimEnd().length)
  }

  #match(run: Token[], isFirst: boolean, language: string): { name: string; edits: number } | undefined {
    const written = run.map(({ word }) => word).join(' ')
    if (/[@/\\_=]|\w\.\w/.test(written)) return undefined
    const possessive = /['’]s$/.exec(written)?.[0] ?? ''
    const keys = run.map(({ key }) => key.replace(/'s$/, ''))
    const letters = lettersOf(keys.join('') + /^[+#]*/.exec(run.at(-1)!.trail)![0])
    // With no word list for a language, only a capital in mid-sentence shows a name. In German, not even that.
    const isOrdinary = (key: string, index: number): boolean =>
      language === 'en'
        ? this.#isOrdinary(key)
        : language === 'de' || !isCapitalised(run[index]!.word) || (isFirst && index === 0)
    const allOrdinary = keys.every(isOrdinary) && !/[+#]/.test(letters)
    const hasSmallWord = keys.some((key) => LANGUAGES[language]?.common.has(key) && key !== 'get')

    const exact = this.#byLetters.get(letters)
    if (exact) {
      const isSpelledOut = run.length > 1 && keys.every(({ length }) => length === 1)
      const isCompound = run.length > 1 && letters.length >= SHORTEST_COMPOUND && !hasSmallWord
      const isForeignName = language !== 'en' && letters.length >= SHORTEST_COMPOUND && !this.#isOrdinary(letters)
      return !allOrdinary || isSpelledOut || isCompound || isForeignName
        ? { name: exact + possessive, edits: 0 }
        : undefined
    }
    if (hasSmallWord || (allOrdinary && (run.length === 1 || letters.length < SHORTEST_COMPOUND))) return undefined
    const [nearest] = soundsOf(letters)
      .flatMap((sound) => this.#bySound.get(sound) ?? [])
      .map((candidate) => ({ candidate, edits: distance(letters, candidate) }))
      .filter(({ candidate, edits }) => {
        const longest = Math.max(candidate.length, letters.length)
        const vowels = longest > LONG ? 1 : LONG
        const isNear = edits <= (allOrdinary ? 1 : longest / 2)
        return isNear && vowelsOf(candidate).slice(0, vowels) === vowelsOf(letters).slice(0, vowels)
      })
      .sort((a, b) => a.edits - b.edits)
    return nearest && { name: this.#byLetters.get(nearest.candidate)! + possessive, edits: nearest.edits }
  }
}
