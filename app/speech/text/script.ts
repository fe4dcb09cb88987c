import { badRequest } from '../../contract/errors.ts'
import { t } from '../../contract/messages.ts'
import type { Pronunciation } from '../../contract/speech-schemas.ts'
import { checkAlphabet, foreignLetters } from './alphabets.ts'
import { clausesOf, type Clause, type Ramp } from './clauses.ts'
import { spokenEnglish } from './english.ts'
import { withoutEntities, withoutMarkdown } from './markdown.ts'
import { readMarkup } from './markup.ts'
import { anyOf, rewritten, type Rule } from './rules.ts'

/** A short line with no stop, before a capital, is a title or an item. Other line breaks only wrap. */
const PARAGRAPH_BREAK = /\n\s*\n|(?<=^.{0,49}[^,;\s])\n(?=\p{Lu})/mu
const UNSPOKEN: Rule[] = [
  [/[\p{Extended_Pictographic}\p{Regional_Indicator}\p{Emoji_Modifier}\p{Cc}\p{Cs}\p{Co}\ufe0f*_#|^\\<>{}~]/gu, ' '],
  [/[[\]]/g, ', '],
  [/\s+/g, ' '],
  [/ (?=[,.;:!?])/g, ''],
  [/([^\p{L}\p{N}])\1{3,}/gu, '$1$1$1'],
]

export interface Reading {
  language: string
  voice: string
  dictionary: Pronunciation[]
  readsKanji?: boolean
  /** A story's line may be blank while it is being written. */
  mayBeSilent?: boolean
}

export interface Step {
  piece: Clause | number
  fraction: number
}

export interface Script {
  /** Paragraphs as written, and pauses in seconds. */
  parts: (string | number)[]
  warnings: string[]
  /** A paragraph as it is to be read. */
  wording(paragraph: string): string
}

/** Whole words. An entry with a capital after its first letter, such as US, matches only as written. */
function dictionaryRule(dictionary: Pronunciation[]): Rule[] {
  if (dictionary.length === 0) return []
  const sayings = new Map(dictionary.map(({ word, say }) => [/.\p{Lu}/u.test(word) ? word : word.toLowerCase(), say]))
  const letter = '(?![\\p{Script=Han}\\p{Script=Hira}\\p{Script=Kana}])[\\p{L}\\p{N}]'
  const pattern = new RegExp(`(?<!${letter})(?:${anyOf(sayings.keys())})(?!${letter})`, 'giu')
  return [[pattern, (word) => sayings.get(word) ?? sayings.get(word.toLowerCase()) ?? word]]
}

export function readScript(
  text: string,
  { language, voice, dictionary, readsKanji = false, mayBeSilent }: Reading,
): Script {
  const markup = readMarkup(withoutMarkdown(text.normalize('NFC').replace(/[\u00ad\u200b\u2060\ufeff]/g, '')))
  const ownWords = dictionaryRule(dictionary)
  const parts = markup.parts.flatMap((part): Script['parts'] =>
    typeof part === 'number'
      ? [part]
      : part
          .split(PARAGRAPH_BREAK)
          .map((each) => rewritten(withoutEntities(each).replace(/\s+/g, ' ').trim(), ownWords))
          .filter(Boolean),
  )
  const words = parts.filter((part) => typeof part === 'string').join(' ')
  if (!mayBeSilent && !/[\p{L}\p{N}]/u.test(words) && !parts.some((part) => typeof part === 'number' && part > 0))
    throw badRequest(t('speech.nothingToSay'))
  const foreign = foreignLetters(language, readsKanji)
  return {
    parts,
    warnings: [...markup.warnings, ...checkAlphabet(words, foreign, voice, language)],
    wording(paragraph) {
      const known = paragraph.replace(foreign, ' ')
      const spelled = language.startsWith('en')
        ? spokenEnglish(known, language)
        : language === 'zh'
          ? known.replace(/\d/g, (digit) => '零一二三四五六七八九'[Number(digit)]!)
          : known
      return rewritten(spelled, UNSPOKEN).trim()
    },
  }
}

export function charactersIn({ parts }: Script): number {
  return parts.reduce((sum: number, part) => sum + (typeof part === 'string' ? part.length : 0), 0)
}

/** The script as clauses and pauses, each with the share of the whole that is done after it. Worked out as it is read. */
export function* piecesOf(script: Script, ramp?: Ramp): Generator<Step, void> {
  const total = charactersIn(script) + 1
  let done = 0
  for (const part of script.parts) {
    if (typeof part === 'number') yield { piece: part, fraction: done / total }
    else {
      const wording = script.wording(part)
      let read = 0
      for (const piece of clausesOf(wording, ramp, done)) {
        read += piece.text.length
        yield { piece, fraction: (done + part.length * Math.min(1, read / wording.length)) / total }
      }
      done += part.length
    }
  }
}
