import { expect, test } from 'vitest'
import { continuation, loopLength, resumption, unspokenLength } from './draft.ts'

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

const unspoken = (tokens, states, unsure = -1) =>
  unspokenLength(tokens.map((token, at) => ({ token, state: states[at], confidence: at === unsure ? 0.3 : 1 })))

test('a sentence or a sign-off with no sound of its own is dropped, and a spoken one is kept', () => {
  const twice = [5, 6, 7, 8, 5, 6, 7, 8, 2]
  expect(unspoken(twice, [0, 22, 44, 77, 80, 81, 82, 83, 84])).toBe(5)
  expect(unspoken(twice, [0, 22, 44, 77, 90, 110, 130, 160, 170])).toBe(0)
  const thanks = [5, 6, 8, 3, 4, 8, 2]
  expect(unspoken(thanks, [0, 22, 61, 67, 69, 70, 71], 3)).toBe(4)
  expect(unspoken(thanks, [0, 22, 61, 67, 69, 70, 71])).toBe(0)
  expect(unspoken(thanks, [0, 22, 61, 67, 78, 90, 95], 3)).toBe(0)
})

const resumed = (text) => {
  const pieces = text.split(/(?= )|-/)
  const marks = pieces.map((_, index) => ({ start: index * 0.3, confidence: 1 }))
  const { skipped, given } = resumption({ marks, seconds: pieces.length * 0.3 }, pieces)
  return [pieces.slice(0, skipped), pieces.slice(skipped, skipped + given)].map((part) => part.join('').trim())
}

test('a draft is taken up at whole words, with its last ones left open', () => {
  expect(resumed('The train was late again so I walk-ed along the river to the off-ice now')).toEqual([
    'The train was late again so I walked',
    'along the river to the',
  ])
  expect(resumed('Too short to skip any of')).toEqual(['', ''])
  expect(resumption(undefined, [' a'])).toEqual({ skipped: 0, given: 0 })
})

test('a question is heard whole, or it would lose its mark', () => {
  expect(resumed('Could you send me the figures for last month before we meet')).toEqual(['', ''])
  expect(resumed('Well, when will you send the figures for last month to us')).toEqual(['', ''])
  expect(resumed('Could you? I need the figures for last month before we meet')[0]).toBe('Could you? I need')
})
