import { diffArrays } from 'diff'
import type { Term } from '../../contract/dictation-schemas.ts'
import { tokenise } from '../rules/tokens.ts'
import { distance, lettersOf, SoundAlikes, type IsOrdinary } from './sound-alikes.ts'

const MOST_WORDS = 3

/** The short runs of words that were replaced by others. */
function changes(before: string[], after: string[]): [string[], string[]][] {
  const parts = diffArrays(before, after, { maxEditLength: 500 }) ?? []
  return parts.flatMap(({ added, value }, index): [string[], string[]][] => {
    const gone = parts[index - 1]
    return added && gone?.removed && Math.max(value.length, gone.value.length) <= MOST_WORDS
      ? [[gone.value, value]]
      : []
  })
}

/** Entries that would have spared the user a correction. A change of mind between ordinary words is none. */
export function suggestionsFrom(delivered: string, corrected: string, isOrdinary: IsOrdinary): Term[] {
  const words = (text: string): string[] =>
    tokenise(text)
      .map(({ word }) => word.replace(/['’]s$/, ''))
      .filter(Boolean)
  return changes(words(delivered), words(corrected)).flatMap(([wrong, right]): Term[] => {
    const [heard, written] = [wrong.join(' '), right.join(' ')]
    const [a, b] = [lettersOf(heard), lettersOf(written)]
    const isName = right.some((word) => !isOrdinary(word.toLowerCase()) || /.\p{Lu}/u.test(word))
    if (!isName || Math.max(a.length, b.length) > 60 || distance(a, b) > 0.75 * Math.max(a.length, b.length)) return []
    const isMendedBySound = new SoundAlikes([written], isOrdinary).mend(heard, 'en') === written
    return [{ kind: isMendedBySound ? 'word' : 'replace', heard, written, group: '' }]
  })
}
