import { cardinal, digits, number, ordinal, twoDigits, year } from './numbers.ts'
import { anyOf, table, type Rule } from './rules.ts'

const MONTHS = 'January February March April May June July August September October November December'.split(' ')
const MONTH = `(${MONTHS.join('|')}|(?:Jan|Feb|Mar|Apr|Jun|Jul|Aug|Sept?|Oct|Nov|Dec)\\b\\.?)`
const DAY = '([12]\\d|3[01]|0?[1-9])(?:st|nd|rd|th)?'
const AMOUNT = '(\\d{1,3}(?:,\\d{3}){1,5}(?:\\.\\d{1,20})?|\\d{1,30}(?:\\.\\d{1,20})?)'
/** One, several; and the same of its hundredth. */
const CURRENCIES = table(
  '$:dollar/dollars/cent/cents, £:pound/pounds/penny/pence, €:euro/euros/cent/cents, ¥:yen/yen, ₹:rupee/rupees/paisa/paise',
)
const CODES = table('USD:$, GBP:£, EUR:€, JPY:¥, INR:₹')
const SCALES = table('k:thousand, m:million, b:billion, bn:billion')
const UNITS =
  table(`km:kilometre, cm:centimetre, mm:millimetre, kg:kilogram, mg:milligram, ml:millilitre, lb:pound, lbs:pound, oz:ounce,
  mi:mile, ms:millisecond, sec:second, min:minute, mins:minute, hr:hour, hrs:hour, KB:kilobyte, kB:kilobyte, MB:megabyte, GB:gigabyte, TB:terabyte,
  kW:kilowatt, kWh:kilowatt hour, dB:decibel, °:degree, g:gram, m:metre, ft:foot/feet, Hz:hertz/hertz, kHz:kilohertz/kilohertz, MHz:megahertz/megahertz,
  GHz:gigahertz/gigahertz, mph:mile per hour/miles per hour, km/h:kilometre per hour/kilometres per hour, °C:degree Celsius/degrees Celsius,
  °F:degree Fahrenheit/degrees Fahrenheit, %:percent/percent, ¢:cent`)
const FRACTIONS = table('½:1/2, ⅓:1/3, ⅔:2/3, ¼:1/4, ¾:3/4')

const pattern = (source: string): RegExp => new RegExp(source, 'g')
const monthName = (written: string): string => MONTHS.find((name) => name.startsWith(written.slice(0, 3)))!

function counted(amount: string, forms: string): string {
  const [one, several = `${one}s`] = forms.split('/')
  return `${number(amount)} ${amount === '1' ? one : several}`
}

function money(symbol: string, amount: string, scale = ''): string {
  const forms = CURRENCIES.get(CODES.get(symbol) ?? symbol)!.split('/')
  const size = scale.trim().toLowerCase()
  if (size) return `${number(amount)} ${SCALES.get(size) ?? size} ${forms[1]}`
  const [whole = '', cents = ''] = amount.split('.')
  if (cents.length > 2 || forms.length === 2) return counted(amount, forms.join('/'))
  const change = Number(cents.padEnd(2, '0'))
  return [
    (whole !== '0' || !change) && counted(whole, forms.join('/')),
    change && counted(`${change}`, forms.slice(2).join('/')),
  ]
    .filter(Boolean)
    .join(' and ')
}

function fraction(top: number, bottom: number): string {
  const part = bottom === 2 ? 'half' : bottom === 4 ? 'quarter' : ordinal(bottom)
  return `${cardinal(top)} ${part}${top > 1 ? 's' : ''}`
}

function time(hour: string, minute = '00', half = ''): string {
  const rest = Number(minute) ? twoDigits(Number(minute)) : half ? '' : Number(hour) > 12 ? 'hundred' : "o'clock"
  return [cardinal(Number(hour)), rest, half && `${half.toUpperCase()}M`].filter(Boolean).join(' ')
}

/** Dates, times, money, measures and numbers, in the order in which they must be tried. */
export function quantityRules(dayFirst: boolean): Rule[] {
  const date = (day: string, month: string | undefined, years: string): string | undefined =>
    month &&
    `${dayFirst ? `the ${ordinal(Number(day))} of ${month}` : `${month} ${ordinal(Number(day))}`}, ${years.length === 2 ? twoDigits(Number(years)) : year(Number(years))}`
  return [
    [/\b(\d{4})-(\d\d)-([0-3]\d)\b/g, (all, years, month, day) => date(day, MONTHS[Number(month) - 1], years) ?? all],
    [
      /(?<![\d./])([0-3]?\d)(?:\/([0-3]?\d)\/(\d{4}|\d\d)|\.([01]\d)\.(\d{4}))\b/g,
      (all, a, b, years, month, dottedYear) => {
        if (month) return date(a, MONTHS[Number(month) - 1], dottedYear) ?? all
        const isDayFirst = Number(a) > 12 || (dayFirst && Number(b) <= 12)
        return date(isDayFirst ? a : b, MONTHS[Number(isDayFirst ? b : a) - 1], years) ?? all
      },
    ],
    [pattern(`\\b${MONTH} ${DAY}\\b(?![:.,]\\d)`), (_, month, day) => `${monthName(month)} ${ordinal(Number(day))}`],
    [
      pattern(`(?:\\b([Tt]he) )?\\b${DAY} (?:of )?${MONTH}(?!\\w)`),
      (_, the = 'the', day, month) => `${the} ${ordinal(Number(day))} of ${monthName(month)}`,
    ],
    [
      /\b(\d\d?)(?:[:.]([0-5]\d))? ?([aApP])(?:\.[mM]\.(?! [A-Z]|$)|\.?[mM]\b)/g,
      (_, hour, minute, half) => time(hour, minute, half),
    ],
    [
      /\b([01]?\d|2[0-3]):([0-5]\d)(?::([0-5]\d))?\b/g,
      (_, hour, minute, second) =>
        time(hour, minute) + (Number(second) ? ` and ${counted(`${Number(second)}`, 'second')}` : ''),
    ],
    [
      /(?:\+\d{1,3}[ -])?(?:\(\d{3}\) ?|\b\d{3}[-.])\d{3}[-.]\d{4}\b|\b\d{3}-(?!\d000)\d{4}\b|\+\d{1,3}(?:[ -]\d{2,6}){2,5}/g,
      (all) => `${all.startsWith('+') ? 'plus ' : ''}${all.match(/\d+/g)!.map(digits).join(', ')}`,
    ],
    [
      /\bv?(\d{1,4}(?:\.\d{1,4}){2,3})\b/g,
      (all, parts) => (all.startsWith('v') ? 'version ' : '') + parts.split('.').map(number).join(' point '),
    ],
    [/(?<=\d%?)(?:-| ?– ?)(?=[$£€]?\d)/g, ' to '],
    [/(?<=^|[\s(])[-−](?=[$£€]?\.?\d)/g, 'minus '],
    [
      pattern(
        `(?:US)?(${anyOf([...CURRENCIES.keys(), ...CODES.keys()])}) ?${AMOUNT}( (?:thousand|[mb]illion|trillion)\\b|(?:bn|[kKmMbB])\\b)?`,
      ),
      (_, symbol, amount, scale) => money(symbol, amount, scale),
    ],
    [
      pattern(`\\b${AMOUNT} ?(${anyOf([...CURRENCIES.keys(), ...CODES.keys()])})(?!\\w)`),
      (_, amount, symbol) => money(symbol, amount),
    ],
    [
      pattern(`\\b${AMOUNT} ?(${anyOf(UNITS.keys())})(?![\\w'’-])`),
      (_, amount, unit) => counted(amount, UNITS.get(unit)!),
    ],
    [/[½⅓⅔¼¾]/g, (glyph) => ` ${FRACTIONS.get(glyph)}`],
    [
      /(?:\b(\d{1,3}) )?(?<![\d/])([1-9])\/([2-9]|10|16)\b(?!\/)/g,
      (all, whole, top, bottom) =>
        Number(top) < Number(bottom) ? `${whole ? `${whole} and ` : ''}${fraction(Number(top), Number(bottom))}` : all,
    ],
    [/(?<=\d)\/(?=\d)/g, ' '],
    [/\b(\d{1,9})(?:st|nd|rd|th)\b/g, (_, value) => ordinal(Number(value))],
    [
      /['’]?\b(1\d[0-9]0|20[0-9]0|[2-9]0)'?s\b/g,
      (_, value) => `${(value.length === 4 ? year : cardinal)(Number(value)).replace(/y$/, 'ie')}s`,
    ],
    [/(?<=\b(?:[Ii]n|[Ss]ince|[Uu]ntil|year) )(1\d{3}|20\d\d)\b(?![.,]\d)/g, (_, value) => year(Number(value))],
    // Before a plural, it is a count.
    [
      /(?<![\d.,])\b(1[5-9]\d\d|20\d\d)\b(?![.,]\d| (?!was|is|has|as|this)(?:[a-z]+s|people)\b)/g,
      (_, value) => year(Number(value)),
    ],
    [/\b(\d{1,4}(?:\.\d)?)[kK]\b/g, '$1 thousand'],
    [/(?<=\d)[x×](?![a-z])| × /g, ' times '],
    [/#(?=\d)/g, 'number '],
    [/(?<=[a-z])(?=\d)|(?<=\d)(?=[a-z])/gi, ' '],
    [pattern(`${AMOUNT}|(?<![\\w.])\\.\\d{1,20}`), (all) => number(all)],
  ]
}
