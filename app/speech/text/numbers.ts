const SMALL =
  'zero one two three four five six seven eight nine ten eleven twelve thirteen fourteen fifteen sixteen seventeen eighteen nineteen'.split(
    ' ',
  )
const TENS = '_ _ twenty thirty forty fifty sixty seventy eighty ninety'.split(' ')
const SCALES = [
  [1e12, 'trillion'],
  [1e9, 'billion'],
  [1e6, 'million'],
  [1000, 'thousand'],
  [100, 'hundred'],
] as const
const IRREGULAR: Record<string, string> = {
  one: 'first',
  two: 'second',
  three: 'third',
  five: 'fifth',
  eight: 'eighth',
  nine: 'ninth',
  twelve: 'twelfth',
}
const ROMAN: Record<string, number> = { I: 1, V: 5, X: 10, L: 50, C: 100 }

export function cardinal(value: number): string {
  if (value < 20) return SMALL[value]!
  if (value < 100) return TENS[Math.floor(value / 10)]! + (value % 10 ? `-${SMALL[value % 10]}` : '')
  const [size, name] = SCALES.find(([scale]) => value >= scale)!
  return `${cardinal(Math.floor(value / size))} ${name}${value % size ? ` ${cardinal(value % size)}` : ''}`
}

export function ordinal(value: number): string {
  return cardinal(value).replace(/\w+$/, (word) => IRREGULAR[word] ?? `${word.replace(/y$/, 'ie')}th`)
}

export function digits(text: string): string {
  return (text.match(/\d/g) ?? []).map((digit) => SMALL[Number(digit)]).join(' ')
}

/** The second half of a year or a time: "oh five", "thirty". */
export function twoDigits(value: number): string {
  return value < 10 ? `oh ${cardinal(value)}` : cardinal(value)
}

export function year(value: number): string {
  if (value % 1000 < 10) return cardinal(value)
  return `${cardinal(Math.floor(value / 100))} ${value % 100 ? twoDigits(value % 100) : 'hundred'}`
}

/** A number as written. One with a leading zero, or a long one with no commas, is a code. */
export function number(written: string): string {
  const [whole = '', ...fractions] = written.split('.')
  const bare = whole.replaceAll(',', '')
  const isCode = /^0\d/.test(bare) || bare.length > 15 || /^\d{10}/.test(whole)
  return [bare && (isCode ? digits(bare) : cardinal(Number(bare))), ...fractions.map(digits)].join(' point ').trim()
}

export function roman(numeral: string): number {
  const values = numeral.split('').map((letter) => ROMAN[letter]!)
  return values.reduce((sum, value, index) => sum + (value < (values[index + 1] ?? 0) ? -value : value), 0)
}
