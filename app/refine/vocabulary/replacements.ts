import { RE2JS } from 're2js'
import type { Term } from '../../contract/dictation-schemas.ts'
import { badRequest } from '../../contract/errors.ts'
import { t } from '../../contract/messages.ts'
import { capitalised, isCapitalised, spell, tokenise, type Token } from '../rules/tokens.ts'

/** Rules that feed each other could double a text for ever. */
const MOST_GROWTH = 100_000
const MOST_MS = 2000

/** RE2 never backtracks, so no pattern can hang. It has no look-around and no back-references for that reason. */
export function compilePattern(pattern: string): RE2JS {
  try {
    return RE2JS.compile(pattern, RE2JS.CASE_INSENSITIVE)
  } catch (error) {
    throw badRequest(
      t('vocabulary.badPattern', { cause: (error as Error).message.replace(/^error parsing regexp: /, '') }),
    )
  }
}

const phraseOf = (tokens: Token[]): string => tokens.map(({ key }) => key).join(' ')

function filledIn(snippet: string): string {
  const now = new Date()
  return snippet
    .replaceAll('{date}', now.toLocaleDateString(undefined, { dateStyle: 'long' }))
    .replaceAll('{time}', now.toLocaleTimeString(undefined, { timeStyle: 'short' }))
}

/** The user's replacements and snippets, by whole words, and then their patterns in order. */
export class Replacements {
  readonly #phrases = new Map<string, Term>()
  /** Scripts without spaces have no whole words to go by. */
  readonly #spaceless: Term[] = []
  readonly #patterns: { pattern: RE2JS; written: string }[] = []
  #longest = 0

  constructor(terms: Term[]) {
    for (const term of terms) {
      if (term.kind === 'pattern') this.#patterns.push({ pattern: compilePattern(term.heard), written: term.written })
      else if (/[\p{Script=Han}\p{Script=Hiragana}\p{Script=Katakana}\p{Script=Thai}]/u.test(term.heard))
        this.#spaceless.push(term)
      else if (term.kind !== 'word') {
        const tokens = tokenise(term.heard)
        this.#phrases.set(phraseOf(tokens), term)
        this.#longest = Math.max(this.#longest, tokens.length)
      }
    }
  }

  apply(given: string): string {
    const deadline = Date.now() + MOST_MS + given.length / 100
    const check = (length: number): void => {
      if (length > 2 * given.length + MOST_GROWTH || Date.now() > deadline) throw new Error(t('vocabulary.runaway'))
    }
    let text = this.#phrases.size > 0 ? this.#withPhrases(given) : given
    for (const { heard, written } of this.#spaceless) check((text = text.split(heard).join(written)).length)
    for (const { pattern, written } of this.#patterns) {
      const matcher = pattern.matcher(text)
      let [result, from] = ['', 0]
      while (matcher.find()) {
        const group = (_: string, name: string): string =>
          name === '$' ? '$' : Number(name) <= matcher.groupCount() ? (matcher.group(Number(name)) ?? '') : `$${name}`
        result += text.slice(from, matcher.start()) + written.replaceAll('\\n', '\n').replace(/\$([$\d])/g, group)
        from = matcher.end()
        check(result.length)
      }
      text = result + text.slice(from)
    }
    return text
  }

  #withPhrases(text: string): string {
    const tokens = tokenise(text)
    const result: Token[] = []
    for (let at = 0; at < tokens.length;) {
      let run = tokens.slice(at, at + this.#longest)
      const stop = run.findIndex(({ trail }) => /[.!?]/.test(trail))
      if (stop >= 0) run = run.slice(0, stop + 1)
      while (run.length > 1 && !this.#phrases.has(phraseOf(run))) run.pop()
      const [first, term] = [run[0]!, run[0]!.key ? this.#phrases.get(phraseOf(run)) : undefined]
      at += run.length
      if (!term) result.push(first)
      // The recogniser's full stop is not part of an address or a signature.
      else if (term.kind === 'snippet' && run.length === tokens.length) return filledIn(term.written)
      else {
        const keepsCapital =
          isCapitalised(first.word) && !isCapitalised(term.heard) && /^[\p{Ll} ']+$/u.test(term.written)
        const word =
          term.kind === 'snippet' ? filledIn(term.written) : keepsCapital ? capitalised(term.written) : term.written
        result.push({ ...first, gap: word ? first.gap : '', word, trail: run.at(-1)!.trail })
      }
    }
    return (spell(result) + text.slice(text.trimEnd().length)).replace(/^ +/, '')
  }
}
