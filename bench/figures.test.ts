import { expect, test } from 'vitest'
import { median, percentile, wordErrorRate } from './figures.ts'

test('a substitution, a deletion and an insertion each count once', () => {
  expect(wordErrorRate(['ONE TWO THREE FOUR', 'a b', 'c d'], ['One, too three.', 'a x b', 'C; d!'])).toBe(37.5)
})

test('percentiles interpolate', () => {
  expect([median([10, 1, 3, 2]), percentile([0, 100], 0.95)]).toEqual([2.5, 95])
})
