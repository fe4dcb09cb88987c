import { LANGUAGES } from './languages.ts'
import { keyOf } from './tokens.ts'

const SCRIPTS = [
  'Latin',
  'Cyrillic',
  'Han',
  'Hangul',
  'Hiragana',
  'Arabic',
  'Hebrew',
  'Greek',
  'Devanagari',
  'Thai',
].map((name) => ({ name, letters: new RegExp(`\\p{Script=${name}}`, 'gu') }))
const SAMPLE_LENGTH = 5000

/** The alphabet that most of the text is in. Any kana make it Japanese. */
export function scriptOf(text: string): string | undefined {
  const counts = SCRIPTS.map(({ name, letters }) => ({
    name,
    count: (text.slice(0, SAMPLE_LENGTH).match(letters)?.length ?? 0) * (/^H[ai]/.test(name) ? 3 : 1),
  })).filter(({ count }) => count > 0)
  const top = counts.toSorted((a, b) => b.count - a.count)[0]?.name
  return top === 'Han' && counts.some(({ name }) => name === 'Hiragana') ? 'Hiragana' : top
}

export function wordsOf(text: string): string[] {
  return keyOf(text).match(/[\p{L}\p{N}\p{M}]+(?:'\p{L}+)?/gu) ?? []
}

/** The language whose small words the text uses, if one leads by `margin` of them. "um" is a word in some, so it counts only before a mark. */
export function detectLanguage(text: string, margin = 1): string | undefined {
  const byScript = { Hangul: 'ko', Hiragana: 'ja', Han: 'zh' }[scriptOf(text) ?? '']
  if (byScript) return byScript
  const words = wordsOf(text.slice(0, SAMPLE_LENGTH)).filter((word) => !LANGUAGES.en!.fillers.test(word))
  const [first, second] = Object.entries(LANGUAGES)
    .map(([code, { common, kinds, marks }]) => ({
      code,
      votes:
        Number(code === 'en' && /(^|\s)um[,.…]/i.test(text)) / 2 +
        words.filter(
          (word) =>
            common.has(word) ||
            kinds.some((kind) => kind.has(word)) ||
            marks.some((mark) => mark.words.join() === word),
        ).length,
    }))
    .sort((a, b) => b.votes - a.votes)
  return first!.votes - second!.votes > margin - 1 ? first!.code : undefined
}
