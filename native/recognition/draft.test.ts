import { expect, test } from 'vitest'
import { continuation, loopLength } from './draft.ts'

test('a draft goes on from its longest match', () => {
  expect(continuation([], [1, 2])).toEqual([1, 2])
  expect(continuation([9, 3, 1], [1, 2, 3, 1, 4, 5])).toEqual([4, 5])
  expect(continuation([9], [1, 2])).toEqual([])
})

test('a stuck decoder is cut back to one repeat, and a real repeat is kept', () => {
  const stuck = [7, ...Array(12).fill([1, 2]).flat()]
  expect(stuck.slice(0, stuck.length - loopLength(stuck))).toEqual([7, 1, 2])
  expect(loopLength([7, 1, 2, 1, 2, 1, 2])).toBe(0)
})
