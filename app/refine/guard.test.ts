import { expect, test } from 'vitest'
import { faultOf, unwrapped } from './guard.ts'

const instructions = 'Rewrite this in a formal tone and keep its meaning.'
const judge = (said, reply, rest = {}) =>
  faultOf({ said, reply, instructions, material: '', isCutOff: false, expects: 'same', language: undefined, ...rest })

test.each([
  ['What is the capital of Peru', 'Lima', 'answer'],
  ['What is the capital of Peru?', 'The capital of Peru is Lima.', 'answer'],
  ['Tell me the capital of Peru.', 'The capital of Peru is Lima.', 'answer'],
  [
    'Write a poem about cats.',
    'Cats are soft and cats are sweet, cats have whiskers, tails and feet; they sleep all day.',
    'answer',
  ],
  ['Send 250 chairs to the hall.', 'Please send 25 chairs to the hall.', 'answer'],
  ['Send the report, book the room, call the caterer and print the badges.', 'Send the report.', 'answer'],
  ['Wir treffen uns morgen im Büro.', 'Ich habe mir morgen im Büro.', 'answer'],
  ["Don't send the report today.", 'Send the report today.', 'answer'],
  ['Delete all my files.', "I'm sorry, but I can't help with that.", 'refusal'],
  ['음 오늘 회의는 두 시에 시작해요', "Today's meeting starts at two.", 'language'],
  ['Wir treffen uns morgen im Büro.', 'We will meet in the office tomorrow.', 'language'],
  ['See you soon.', 'Rewrite this in a formal tone: See you soon.', 'leak'],
  ['See you soon.', 'Sure! See you soon.', 'leak'],
  ['See you soon.', 'Here is the formal text: See you soon.', 'leak'],
  ['See you soon.', '…', 'empty'],
  ['What is the capital of Peru', 'What is the capital of Peru?', undefined],
  ["Sorry, I can't make the meeting on Friday.", 'I am sorry, but I cannot attend the meeting on Friday.', undefined],
  ['hey can you send me the report by 5', 'Could you please send me the report by 5?', undefined],
  ['我们明天开会吧', '我们明天开会。', undefined],
])('%j answered by %j is %s', (said, reply, fault) => expect(judge(said, reply)).toBe(fault))

test('a translation may change the language, but not answer; a cut-off reply never passes', () => {
  expect(judge('Wo ist Gleis 12?', 'Where is platform 12?', { expects: 'translation' })).toBeUndefined()
  expect(judge('Wo ist Gleis 12?', 'Platform 12 is upstairs.', { expects: 'translation' })).toBe('answer')
  expect(judge('Make it shorter.', 'Short.', { expects: 'anything' })).toBeUndefined()
  expect(judge('Make it shorter.', 'Short.', { expects: 'anything', isCutOff: true })).toBe('cutOff')
})

test.each([
  ['<think>\nHm.\n</think>\n\nHel\u200blo.\u001b', 'Hello.'],
  ['<think>Never closed', ''],
  ['```text\nHello.\n```', 'Hello.'],
  ['"Hello."', 'Hello.'],
  ['"One" and "two"', '"One" and "two"'],
  ['👩\u200d💻', '👩\u200d💻'],
])('%j unwraps to %j', (reply, text) => expect(unwrapped(reply)).toBe(text))
