import fc from 'fast-check'
import { expect, test } from 'vitest'
import { joinTexts, segmentOf, splitWords } from '../contract/transcript.ts'
import { withoutEcho } from '../meetings/streams.ts'
import { realigned } from './realign.ts'

const said = (text, from = 0, speaker = 'A') =>
  segmentOf(
    splitWords(text).map((word, at) => ({ text: word, start: from + at, end: from + at + 1, confidence: 0.1 })),
    speaker,
  )

test('words that stay keep their times, and a new one takes that of the old', () => {
  const [first, second] = realigned([said('Ask Kath Ryn now.'), said('Yes.', 9)], 'Ask Kathryn now. Yes.')
  expect(first.words.slice(1)).toEqual([
    { text: 'Kathryn', start: 1, end: 3 },
    { text: 'now.', start: 3, end: 4, confidence: 0.1 },
  ])
  expect(second).toEqual(said('Yes.', 9))
  expect(realigned([said('我们明天见。')], '我们后天见。')[0]).toMatchObject({
    text: '我们后天见。',
    words: { 2: { text: '后', start: 2 } },
  })
})

test('any correction gives exactly its text, in order of time', () => {
  const sentence = fc
    .array(fc.constantFrom('a', 'b', 'c,', 'dd'), { minLength: 1, maxLength: 8 })
    .map((words) => words.join(' '))
  fc.assert(
    fc.property(sentence, sentence, sentence, (one, two, text) => {
      const result = realigned([said(one), said(two, 10)], text)
      const times = result.flatMap(({ words }) => words.flatMap(({ start, end }) => [start, end]))
      expect([joinTexts(result), times]).toEqual([text, times.toSorted((a, b) => a - b)])
    }),
    { seed: 7 },
  )
})

test('what the microphone hears of the others is dropped, and the user is kept', () => {
  const others = [said('shall we start with the budget')]
  expect(
    withoutEcho([said('shall we part with the budget yes let us', 0.1), said('the end', 20)], others).map(
      ({ text }) => text,
    ),
  ).toEqual(['yes let us', 'the end'])
})
