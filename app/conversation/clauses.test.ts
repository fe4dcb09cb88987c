import fc from 'fast-check'
import { expect, test } from 'vitest'
import { clausesAsWritten } from './clauses.ts'

const cut = async (pieces) => (await Array.fromAsync(clausesAsWritten(pieces))).map(({ text }) => text)

test('the first clause is short, and a title or a number ends no sentence', async () => {
  expect(await cut(Array.from('Well, as it happens, Dr. Reed paid 3.50, or so. Did he? 好。Yes'))).toEqual([
    'Well, as it happens,',
    'Dr. Reed paid 3.50, or so.',
    'Did he?',
    '好。',
    'Yes',
  ])
})

test('however the text comes, no word is lost or split', () =>
  fc.assert(
    fc.asyncProperty(
      fc.array(fc.constantFrom('word ', 'end. ', 'and, ', 'so', '\n'), { maxLength: 200, size: 'max' }),
      async (pieces) => {
        expect((await cut(pieces)).join(' ').match(/\w+/g)).toEqual(pieces.join('').match(/\w+/g))
      },
    ),
    { seed: 1 },
  ))
