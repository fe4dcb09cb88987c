function wordsOf(text: string): string[] {
  return text.split(/\s+/).filter(Boolean)
}

const bare = (word: string): string => word.toLowerCase().replace(/[^\p{L}\p{N}]/gu, '')

/** The edit distance from `words` to each prefix of `other`, by the prefix's length. */
export function prefixDistances(words: string[], other: string[]): number[] {
  let row = Array.from({ length: other.length + 1 }, (_, index) => index)
  for (const word of words) {
    const above = row
    row = [above[0]! + 1]
    for (const [index, candidate] of other.entries()) {
      row.push(Math.min(above[index]! + (word === candidate ? 0 : 1), above[index + 1]! + 1, row[index]! + 1))
    }
  }
  return row
}

/**
 * A phrase decoded alone ends in a full stop whether or not the sentence does. Where a longer
 * decode ran across the cut and agrees on the last word, so many of its words are used, and its next one.
 */
export function wordingAtCut(alone: string, across: string): { length?: number; nextWord?: string } {
  const [words, longer] = [wordsOf(alone), wordsOf(across)]
  const distances = prefixDistances(words.map(bare), longer.map(bare))
  const length = distances.lastIndexOf(Math.min(...distances))
  const agrees =
    length > 0 &&
    length < longer.length &&
    distances[length]! <= words.length / 3 &&
    bare(longer[length - 1]!) === bare(words.at(-1) ?? '')
  return agrees ? { length, nextWord: longer[length] } : {}
}

/** Starts `text` in the letter case that its first word had when heard in context. */
export function continueWith(text: string, firstWord: string | undefined): string {
  const isLower = firstWord !== undefined && /^\p{Ll}/u.test(firstWord)
  return isLower && !/^(I\b|\p{Lu}{2})/u.test(text) ? text.charAt(0).toLowerCase() + text.slice(1) : text
}
