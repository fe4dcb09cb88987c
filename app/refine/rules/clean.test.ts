import fc from 'fast-check'
import { expect, test } from 'vitest'
import { CASES } from './cases.test-data.ts'
import { clean, following } from './clean.ts'
import { detectLanguage } from './detect.ts'

const cases = Object.entries(CASES).flatMap(([language, lines]) =>
  lines
    .trim()
    .split('\n')
    .map((line) => line.trim().replaceAll('¶', '\n').split(' => '))
    .map(([said, meant = said]) => [language, said, meant]),
)

test.each(cases)('%s: %j', (language, said, meant) => {
  expect(clean(said, language)).toBe(meant)
})

test('at least half of at least 150 cases must not change', () => {
  expect(cases.length).toBeGreaterThanOrEqual(150)
  expect(cases.filter(([, said, meant]) => said === meant).length).toBeGreaterThanOrEqual(cases.length / 2)
})

test.each([
  ['Um, I think so.', 'I think so.'],
  ['Tuesday, no wait, Friday', 'Friday'],
  ['Eu tenho um carro.', 'Eu tenho um carro.'],
  ['Um.', ''],
  ['Um, dois, três.', 'Um, dois, três.'],
  ['Um carro.', 'Um carro.'],
  ['Wir treffen uns um acht.', 'Wir treffen uns um acht.'],
  ['Er kommt um drei.', 'Er kommt um drei.'],
  ['uh Zanzibar', 'Zanzibar'],
  ['음 오늘 회의는 두 시에 시작해요', '오늘 회의는 두 시에 시작해요'],
])('with no language given: %s', (said, meant) => {
  expect(clean(said, detectLanguage(said))).toBe(meant)
})

test.each([
  ['', 'Hello.', 'Hello.'],
  ['Hello.', 'The end.', ' The end.'],
  ['I went to', 'The shop.', ' the shop.'],
  ['I spoke to', 'Anna.', ' Anna.'],
  ['and then', 'I left.', ' I left.'],
  ['Hello.\n', 'Next.', 'Next.'],
  ['Hello', ', again', ', again'],
  ['你好。', '再见。', '再见。'],
])('after %j, %j is %j', (previous, text, fitted) => {
  expect(following(previous, text, 'en')).toBe(fitted)
})

test('a word that no rule knows is never lost or changed', () => {
  const known = fc.constantFrom(
    ...'um uh the the I no wait, comma period new line twenty five and point you know, , . ? " -'.split(' '),
  )
  const sentence = fc.array(fc.oneof(known, fc.constantFrom('ZQ1', 'x_y', 'a.b/c')), { maxLength: 14 })
  const strange = (text) => text.match(/ZQ1|x_y|a\.b\/c/g)
  fc.assert(
    fc.property(sentence, (words) => {
      const said = words.join(' ')
      fc.pre(!/no wait|wait, no|(\S+ \S+.*) \1/.test(said))
      expect(strange(clean(said, 'en'))).toEqual(strange(said))
    }),
    { seed: 6, numRuns: 2000 },
  )
})

test('a very long text is cleaned whole', () => {
  expect(clean('um so the the cat sat comma twenty five times. '.repeat(20_000), 'en')).toBe(
    'So the cat sat, 25 times. '.repeat(20_000).trim(),
  )
})
