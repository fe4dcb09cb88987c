import fc from 'fast-check'
import { expect, test } from 'vitest'
import { clausesOf } from './clauses.ts'
import { piecesOf, readScript } from './script.ts'

function read(text, options) {
  const script = readScript(text, { language: 'en-US', voice: 'Joe', dictionary: [], ...options })
  const pieces = [...piecesOf(script)].map(({ piece }) => piece.text ?? piece)
  return { pieces, spoken: pieces.join(' '), warnings: script.warnings }
}

test.each([
  ['It costs $1,234.56.', 'It costs one thousand two hundred thirty-four dollars and fifty-six cents.'],
  [
    'Pay $1 or £0.05 or 20 € or $2.5M.',
    'Pay one dollar or five pence or twenty euros or two point five million dollars.',
  ],
  ['On 2024-03-05, or 3/5/2024.', 'On March fifth, twenty twenty-four, or March fifth, twenty twenty-four.'],
  [
    'By Jan. 21, 2005 or 4 July 1776.',
    'By January twenty-first, two thousand five or the fourth of July seventeen seventy-six.',
  ],
  ['At 9:05 am, 3 p.m. or 14:30.', 'At nine oh five AM, three PM or fourteen thirty.'],
  ['We met at 5 p.m. Then we left.', 'We met at five PM. Then we left.'],
  ['In the 1990s, 1850 soldiers came.', 'In the nineteen nineties, one thousand eight hundred fifty soldiers came.'],
  [
    'It fell 3.5% to -2 °C, over 10-12 km.',
    'It fell three point five percent to minus two degrees Celsius, over ten to twelve kilometres.',
  ],
  ['Add 1 1/2 cups on the 22nd.', 'Add one and one half cups on the twenty-second.'],
  ['Call 555-123-4567.', 'Call five five five, one two three, four five six seven.'],
  ['Use v1.2.10 on MP3 files.', 'Use version one point two point ten on MP three files.'],
  ['Dr. Lee of St. Paul lives at 12 Elm St. now.', 'Doctor Lee of Saint Paul lives at twelve Elm Street now.'],
  ['Ask Mary Dr. Smith said.', 'Ask Mary Doctor Smith said.'],
  ['Fruit, e.g. figs, etc. Then tea & cake.', 'Fruit, for example figs, et cetera. Then tea and cake.'],
  ['Henry VIII is in Chapter IV, No. 3.', 'Henry the eighth is in Chapter four, number three.'],
  ['See https://www.example.com/a-b.', 'See W W W dot example dot com slash a dash b.'],
  ['Write to jo_ann@example.org!', 'Write to jo underscore ann at example dot org!'],
  [
    '# Title\n\nSome **bold**, _soft_ and `code` in [a link](http://x.test/y).',
    'Title. Some bold, soft and code in a link.',
  ],
  ['- one\n- [x] two\n\n| a | b |\n|---|---|\n| c | d |', 'one. two. a, b. c, d.'],
  [
    'A line that is wrapped at the margin of the page by\nSomeone, 🎉 happily.',
    'A line that is wrapped at the margin of the page by Someone, happily.',
  ],
  ['If 2 * 3 < 7 &amp; so on', 'If two times three less than seven and so on.'],
])('%s', (text, expected) => {
  expect(read(text)).toMatchObject({ spoken: expected, warnings: [] })
})

test('a British voice reads the day first', () => {
  expect(read('3/5/2024', { language: 'en-GB' }).spoken).toBe('the third of May, twenty twenty-four.')
})

test('pauses become silence, and other tags are flagged and left out', () => {
  const { pieces, warnings } = read(
    '<speak>A [pause] b [Pause 1.5s] c <break time="250ms" /> d [laugh] <emphasis>e</emphasis> [pause ages] f</speak>',
  )
  expect(pieces).toEqual(['A.', 1, 'b.', 1.5, 'c.', 0.25, 'd e.', 1, 'f.'])
  expect(warnings.map((warning) => warning.split(' is ')[0])).toEqual(['[laugh]', '<emphasis>', '[pause ages]'])
  expect(() => read(' [laugh] *** ')).toThrow(/nothing to say/)
})

test('the dictionary matches whole words, the longest first, and acronyms only as written', () => {
  const dictionary = Object.entries({
    nginx: 'engine ex',
    US: 'you ess',
    'C++': 'see plus plus',
    C: 'sea',
    price: '$& $1',
  }).map(([word, say]) => ({ word, say }))
  expect(read('Nginx helps us in the US with C++, not nginxes.', { dictionary }).spoken).toBe(
    'engine ex helps us in the you ess with see plus plus, not nginxes.',
  )
})

test('a text in another alphabet is refused, and a stray word is flagged', () => {
  for (const text of ['Привет, мир', '今日は晴れです', 'আমি বাংলায় গান গাই'])
    expect(() => read(text)).toThrow(/Joe cannot read the language/)
  expect(read('The Russian word for the world is мир, they say.')).toMatchObject({
    spoken: 'The Russian word for the world is, they say.',
    warnings: [expect.stringContaining('мир')],
  })
  expect(read('こんにちは。げんき？', { language: 'ja' }).pieces).toEqual(['こんにちは。', 'げんき？'])
  expect(() => read('今日は', { language: 'ja' })).toThrow(/kanji/)
})

test('cutting keeps every letter in order, within the limit, with or without punctuation', () => {
  const word = fc.constantFrom(
    'a',
    'and',
    'word',
    'Longer',
    'end.',
    'so,',
    'why?',
    '中文字',
    '。',
    'x'.repeat(300),
    '𠮷'.repeat(90),
  )
  const property = fc.property(
    fc.array(word, { maxLength: 300, size: 'max' }),
    fc.constantFrom({ first: 15, growth: 1 }, undefined),
    (parts, ramp) => {
      const texts = [...clausesOf(parts.join(' '), ramp)].map(({ text }) => text)
      expect(texts.join('').replace(/\P{L}/gu, '')).toBe(parts.join('').replace(/\P{L}/gu, ''))
      expect(texts.filter((text) => text.length > 230 || !text.isWellFormed())).toEqual([])
    },
  )
  fc.assert(property, { seed: 1 })
})

test('no run of digits and marks makes it fail or leaves a digit unread', () => {
  const piece = fc.constantFrom(
    ...'0 1 12 31 2024 99999999999999999999 . , : / - $ % th s am km May Dr. # [ ] < > * _'.split(' '),
    ' ',
  )
  const property = fc.property(
    fc.array(piece, { maxLength: 12 }),
    (parts) => !/\d|undefined|NaN/.test(read(`Say ${parts.join('')}`).spoken),
  )
  fc.assert(property, { seed: 1, numRuns: 2000 })
})
