import type { Term } from '../../contract/dictation-schemas.ts'
import { tokenise } from '../rules/tokens.ts'
import { distance, lettersOf, SoundAlikes, type IsOrdinary } from './sound-alikes.ts'

const MOST_WORDS = 3

/** The short runs of words that differ between two texts, each between words that agree. */
function changes(before: string[], after: string[]): [string[], string[]][] {
  const found: [string[], string[]][] = []
  const steps = Array.from({ length: (MOST_WORDS + 1) ** 2 }, (_, n) => [n >> 2, n & 3] as const).sort(
    (a, b) => a[0] + a[1] - b[0] - b[1],
  )
  for (let [i, j] = [0, 0]; i < before.length && j < after.length; i++, j++) {
    const step = steps.find(
      ([di, dj]) => before[i + di] === after[j + dj] && i + di <= before.length && j + dj <= after.length,
    )
    // Past a longer rewrite, the two cannot be lined up.
    if (!step) break
    if (step[0] > 0 && step[1] > 0) found.push([before.slice(i, i + step[0]), after.slice(j, j + step[1])])
    i += step[0]
    j += step[1]
  }
  return found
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
