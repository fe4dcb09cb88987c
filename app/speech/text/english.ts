import { cardinal, digits, ordinal, roman } from './numbers.ts'
import { quantityRules } from './quantities.ts'
import { anyOf, rewritten, table, type Rule } from './rules.ts'

/** These stand before a name or a number, so their full stop never ends a sentence. */
const LEADING =
  table(`Mr:Mister, Mrs:Missus, Ms:Miz, Dr:Doctor, Prof:Professor, St:Saint, Mt:Mount, Capt:Captain, Lt:Lieutenant, Sgt:Sergeant,
  Col:Colonel, Gen:General, Rev:Reverend, Sen:Senator, Gov:Governor`)
const BEFORE_NUMBERS = table('no:number, vol:volume, fig:figure, ch:chapter, p:page, pp:pages')
const CONNECTING = table(
  'e.g.:for example, i.e.:that is, vs.:versus, vs:versus, approx.:approximately, cf.:compare, w/o:without, w/:with, and/or:and or',
)
const TRAILING =
  table(`etc:et cetera, Inc:Incorporated, Ltd:Limited, Corp:Corporation, Co:Company, Jr:Junior, Sr:Senior, Ave:Avenue, Rd:Road,
  Blvd:Boulevard, Dept:Department, Apt:Apartment, Ph.D:PhD`)
const STREETS = table('St:Street, Dr:Drive')
const ADDRESS_MARKS = table(
  '.:dot, /:slash, -:dash, _:underscore, @:at, ?:question mark, =:equals, &:and, #:hash, +:plus, ~:tilde, %:percent',
)
const SYMBOLS = table(
  '&:and, +:plus, =:equals, @:at, %:percent, <:less than, >:greater than, ±:plus or minus, →:to, ©:copyright, *:times',
)
/** A full stop, unless it also ends the sentence. */
const OWN_STOP = '(?:\\.(?! [A-Z]|$))?'

function address(written: string): string {
  const bare = written
    .replace(/^https?:\/\//i, '')
    .replace(/\/$/, '')
    .replace(/^www\b/i, 'W W W')
  return bare
    .replace(/\d{3,}/g, (run) => ` ${digits(run)} `)
    .replace(/[^\p{L}\d ]/gu, (mark) => ` ${ADDRESS_MARKS.get(mark) ?? 'colon'} `)
}

const WORDS: Rule[] = [
  [/\b[\w.+-]{1,64}@[\w-]{1,63}(?:\.[\w-]{1,63}){1,5}/g, address],
  [/\b(?:https?:\/\/|www\.)[^\s<>"]{0,2000}[^\s<>".,;:!?)]/gi, address],
  [
    /\b(?:[a-z\d-]{1,63}\.){1,5}(?:com|org|net|edu|gov|io|ai|dev|app|uk|de|fr|js|ts|txt|pdf)\b(?:\/[^\s<>"]{0,2000}[^\s<>".,;:!?)])?/g,
    address,
  ],
  [
    new RegExp(
      `(?<=\\d(?:st|nd|rd|th)? (?:[A-Z][a-z]+ ){0,2}|[a-z,] [A-Z][a-z]+ (?!(?:St|Dr)\\.? [A-Z]))(St|Dr)\\b(?!\\.? [A-Z][a-z]+ [a-z]+ed)${OWN_STOP}`,
      'g',
    ),
    (_, short) => STREETS.get(short)!,
  ],
  [new RegExp(`\\b(${anyOf(LEADING.keys())})(?:\\.(?= [A-Za-z])|(?= [A-Z]))`, 'g'), (_, short) => LEADING.get(short)!],
  [
    new RegExp(`(?<![\\w.])(${anyOf(BEFORE_NUMBERS.keys())})\\. ?(?=\\d)`, 'gi'),
    (_, short) => `${BEFORE_NUMBERS.get(short.toLowerCase())} `,
  ],
  [new RegExp(`\\b(${anyOf(CONNECTING.keys())})(?=[ ,])`, 'gi'), (_, short) => CONNECTING.get(short.toLowerCase())!],
  [new RegExp(`\\b(${anyOf(TRAILING.keys())})(?=[.,]|$| [a-z])${OWN_STOP}`, 'g'), (_, short) => TRAILING.get(short)!],
  [
    /\b(Chapter|Part|Act|Scene|Book|Volume|War) ([IVXLC]{1,8})\b(?!['’]| (?:am|was|have|had)\b)/g,
    (_, kind, numeral) => `${kind} ${cardinal(roman(numeral))}`,
  ],
  [/(?<=\b[A-Z][a-z]+ )(II|III|IV|VI{1,3}|IX|X[IV]{1,4})\b/g, (numeral) => `the ${ordinal(roman(numeral))}`],
]

const LEFTOVERS: Rule[] = [
  [/\b((?:[A-Z]\.){1,5}[A-Z])(?:\.(?= [a-z]|,))?/g, (_, letters) => letters.replaceAll('.', '-')],
  [/~ ?(?=\w)/g, 'about '],
  [/[&+=@%<>±→©]|(?<= )\*(?= )/g, (symbol) => ` ${SYMBOLS.get(symbol)} `],
  [/(?<=\p{L})\/(?=\p{L})/gu, ' '],
]

const RULES = {
  monthFirst: [...WORDS, ...quantityRules(false), ...LEFTOVERS],
  dayFirst: [...WORDS, ...quantityRules(true), ...LEFTOVERS],
}

/** Written English as a person would read it out. The region decides what 3/4/2025 means. */
export function spokenEnglish(text: string, language: string): string {
  return rewritten(text, /^en(-US)?$/i.test(language) ? RULES.monthFirst : RULES.dayFirst)
}
