import { expect, test } from 'vitest'
import { isNoise } from './conversation.ts'
import { promptOf } from './replies.ts'

test.each([
  ['the capital of friends is Paris', 2, true],
  ['Yeah.', 0.3, true],
  ['Stop!', 0.3, false],
  ['And what is the capital of Spain then?', 2, false],
  ['Something else', 0.9, false],
])('over a reply, "%s" in %f s is noise: %s', (text, end, expected) => {
  expect(isNoise([{ start: 0, end, text }], 'The capital of France is Paris.')).toBe(expected)
})

test('the model gets alternating turns, and the newest that fit', () => {
  const turns = ['user ' + 'old '.repeat(9000), 'assistant Welcome.', 'user One.', 'user Two.'].map((each) => ({
    role: each.split(' ')[0],
    text: each.replace(/\w+ /, ''),
  }))
  expect(promptOf(turns)).toEqual({ prompt: 'One. Two.', examples: [['Hello.', 'Welcome.']] })
})
