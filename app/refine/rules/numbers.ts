import { cardinal } from '../../speech/text/numbers.ts'
import { MONTHS } from './languages.ts'
import { isCapitalised, startsSentence, type Token } from './tokens.ts'

const SMALL = new Map(Array.from({ length: 100 }, (_, value) => [cardinal(value), value]))
const SCALES = new Map([
  ['thousand', 1e3],
  ['million', 1e6],
  ['billion', 1e9],
])
const CURRENCIES = new Map([
  ['dollar', '$'],
  ['dollars', '$'],
  ['euro', '€'],
  ['euros', '€'],
])
const ORDINAL = /^(first|second|third|(four|fif|six|seven|eigh|nin)th)s?$/
const DAY_ENDINGS = ['first', 'second', 'third', 'fourth', 'fifth', 'sixth', 'seventh', 'eighth', 'ninth']
const SHORTEST_DIGITS = 5

const isNumeral = (key = ''): boolean => SMALL.has(key) || SCALES.has(key) || key === 'hundred'
const isDigit = (key: string): boolean => key === 'oh' || SMALL.get(key)! < 10
const digits = (words: string[]): string => words.map((word) => SMALL.get(word) ?? 0).join('')
const below100 = (words: string[]): number | undefined => SMALL.get(words.join('-'))

/** The value of words that are one whole number, and nothing else. */
function whole(words: string[], ceiling = Infinity): number | undefined {
  const scale = [...SCALES, ['hundred', 100] as const]
    .filter(([name]) => words.includes(name))
    .sort((a, b) => b[1] - a[1])[0]
  if (!scale) return below100(words)
  const at = words.indexOf(scale[0])
  const rest = words.slice(at + (words[at + 1] === 'and' ? 2 : 1))
  const [count, remainder] = [whole(words.slice(0, at), scale[1]), rest.length > 0 ? whole(rest, scale[1]) : 0]
  return scale[1] < ceiling && count && remainder !== undefined && remainder < scale[1]
    ? count * scale[1] + remainder
    : undefined
}

/** "nineteen eighty four" and "three oh five" are two halves. */
function halves([first = '', ...rest]: string[]): [number, string] | undefined {
  const second = rest[0] === 'oh' && rest.length === 2 && isDigit(rest[1]!) ? digits(rest) : String(below100(rest))
  return SMALL.has(first) && /^\d\d$/.test(second) ? [SMALL.get(first)!, second] : undefined
}

function figure(words: string[], before: string, after: string): string | undefined {
  const point = words.indexOf('point')
  if (point > 0) {
    const scale = words.at(-1)!.endsWith('illion') ? words.at(-1) : undefined
    const [units, fraction] = [whole(words.slice(0, point)), words.slice(point + 1, scale ? -1 : undefined)]
    return units !== undefined && fraction.every(isDigit)
      ? `${units}.${digits(fraction)}${scale ? ` ${scale}` : ''}`
      : undefined
  }
  const isTime = /^[ap]\.?m$/.test(after)
  const value = whole(words)
  if (value !== undefined) {
    if (words.at(-1)!.endsWith('illion') && whole(words.slice(0, -1))! < 1000)
      return `${whole(words.slice(0, -1))} ${words.at(-1)}`
    const isMeasure = isTime || after === 'percent' || CURRENCIES.has(after)
    return value >= 10 || isMeasure ? value.toLocaleString('en', { useGrouping: value >= 10_000 }) : undefined
  }
  const [first = 0, second = ''] = halves(words) ?? []
  if (first >= 1 && first <= 12 && Number(second) < 60 && (isTime || /^(at|by|until|till)$/.test(before)))
    return `${first}:${second}`
  if ((first === 19 || first === 20) && !/^(vision|hindsight)$/.test(after) && before !== 'is')
    return `${first}${second}`
  return words.length >= SHORTEST_DIGITS && words.every(isDigit) ? digits(words) : undefined
}

function runEnd(tokens: Token[], at: number): number {
  let end = at + 1
  for (; tokens[end] && !tokens[end - 1]!.trail && !tokens[end]!.lead && !tokens[end]!.gap.includes('\n'); end++) {
    const [last, key, next = ''] = [tokens[end - 1]!.key, tokens[end]!.key, tokens[end + 1]?.key]
    const joins =
      key === 'and' ? !SMALL.has(last) && SMALL.has(next) : (key === 'point' || key === 'oh') && isDigit(next)
    if (!isNumeral(key) && !(joins && !tokens[end]!.trail)) break
  }
  return end
}

/** English numbers from ten up, and smaller ones that measure something, in figures. Words that are no one number stay. */
export function withFigures(tokens: Token[]): Token[] {
  const kept: Token[] = []
  for (let at = 0; at < tokens.length;) {
    const [first, before] = [tokens[at]!, tokens[at - 1]]
    let end = isNumeral(first.key) ? runEnd(tokens, at) : at + 1
    const run = tokens.slice(at, end)
    const words = run.flatMap(({ key }) => key.split('-'))
    const after = run.at(-1)!.trail ? '' : (tokens[end]?.key ?? '')
    const isTitle = run.some(({ word }, index) => isCapitalised(word) && (index > 0 || !startsSentence(before, first)))
    let word =
      isNumeral(first.key) && !first.isLiteral && !isTitle ? figure(words, before?.key ?? '', after) : undefined
    if (word && ORDINAL.test(after)) {
      const day = DAY_ENDINGS.indexOf(after) + 1
      const isDate = day > 0 && /^[23]0$/.test(word) && MONTHS.split(' ').includes(before?.key ?? '')
      if (isDate) [word, end] = [`${word[0]}${day}${after.slice(-2)}`, end + 1]
      else if (word.endsWith('0') && !after.endsWith('s')) word = undefined
    } else if (word && after === 'percent') [word, end] = [`${word}%`, end + 1]
    else if (word && CURRENCIES.has(after) && !(after.at(-1) !== 's' && word !== '1') && tokens[end + 1]?.key !== 'and')
      [word, end] = [CURRENCIES.get(after) + word, end + 1]
    kept.push(...(word ? [{ ...first, word, key: word, trail: tokens[end - 1]!.trail }] : run))
    at = end
  }
  return kept
}
