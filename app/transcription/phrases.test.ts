import fc from 'fast-check'
import { expect, test } from 'vitest'
import { FILE, LIVE, nextPhrase, PADDING } from './phrases.ts'
import { continueWith, wordingAtCut } from './stitch.ts'

const runs = fc.array(fc.tuple(fc.integer({ min: 3, max: 900 }), fc.integer({ min: 1, max: 120 })), {
  minLength: 1,
  maxLength: 12,
})

test('phrases never overlap, stay within their limit, and leave no speech out', () => {
  const property = fc.property(runs, fc.constantFrom(LIVE, FILE), (speech, cutting) => {
    const probabilities = speech.flatMap(([voiced, quiet]) => [...Array(voiced).fill(0.9), ...Array(quiet).fill(0)])
    const activity = { probabilities, levels: probabilities }
    const left = [...probabilities]
    for (let from = 0, phrase; (phrase = nextPhrase(activity, from, cutting)); from = phrase.end) {
      expect(phrase.start).toBeGreaterThanOrEqual(from)
      expect(phrase.end - phrase.start).toBeLessThanOrEqual(cutting.longest + PADDING)
      left.fill(0, phrase.start, phrase.end)
    }
    expect(left.filter(Boolean)).toEqual([])
  })
  fc.assert(property, { seed: 1, numRuns: 200 })
})

test('a click is not a phrase', () => {
  const probabilities = [0, 0, 0.9, 0.9, 0, 0, 0]
  expect(nextPhrase({ probabilities, levels: probabilities }, 0, LIVE)).toBeUndefined()
})

test('a cut inside a sentence gets no full stop and no capital', () => {
  const { length, nextWord } = wordingAtCut('We left early.', 'We left early, because it')
  expect([length, continueWith('Because it rained.', nextWord)]).toEqual([3, 'because it rained.'])
  expect(continueWith('I think so.', 'i')).toBe('I think so.')
  expect(wordingAtCut('We left early.', 'Something else was heard here')).toEqual({})
})
