import fc from 'fast-check'
import { expect, test } from 'vitest'
import { batchRows } from './cli/batch-rows.ts'
import { parseChord } from './contract/chord.ts'
import { Item } from './contract/story/schemas.ts'
import { clean } from './refine/rules/clean.ts'
import { termsFromCsv } from './refine/vocabulary/csv.ts'
import { spokenEnglish } from './speech/text/english.ts'
import { withoutEntities, withoutMarkdown } from './speech/text/markdown.ts'
import { readMarkup } from './speech/text/markup.ts'
import { decodeText } from './storage/text-files.ts'
import { parseText } from './stories/import/index.ts'

const story = (name) => (text) => parseText(text, name, []).items.forEach((item) => Item.parse(item))

/** Each of our own parsers, with a sound input to spoil. */
const PARSERS = {
  script: [
    story('a.md'),
    '---\ntitle: T\n---\n# One\n\nANN: Hello (softly) you.\n[pause 2s]\n**Bob:** "Hi," he said.\n* * *\n',
  ],
  fountain: [
    story('a.fountain'),
    'Title: T\n\nINT. ROOM - DAY\n\nANN (V.O.)\n(low)\nHello /* no */ [[note]] *you*.\n\n> CUT TO: <\n',
  ],
  subtitles: [
    story('a.srt'),
    'WEBVTT\n\n1\n00:00:01,000 --> 00:00:02,500\n<v Ann><i>Hello</i> {\\an8}&amp;\n\n01:03.0 --> 01:04.0\n- BOB: Hi\n',
  ],
  batch: [batchRows, 'text,voice,speed,file\n"Hello, you",joe,1.5,a.wav\n'],
  vocabulary: [termsFromCsv, 'kind,heard,written\npattern,(a+) b,"$1"\nword,,Kathryn\n'],
  markup: [readMarkup, '<speak>One <break time="1.5s"/> [pause 2] [laugh] <say-as a="b">two</say-as></speak>'],
  markdown: [
    (text) => withoutEntities(withoutMarkdown(text)),
    '# A\n- *b* [c](d) `e` &#233; &#x1F600; &amp;\n|f|g|\n|-|-|\n> h',
  ],
  numbers: [
    (text) => spokenEnglish(text, 'en-us'),
    'Dr. A paid $1,200.50 on 3/4/2024 at 5:30 pm for 2.5 km, 1st of IV, a@b.co.',
  ],
  dictation: [(text) => clean(text, 'en'), 'um meet at three, no wait, twenty five comma new line the the end period'],
  chord: [parseChord, 'ControlRight+ShiftLeft+F9'],
}

const ODD = [
  '\0',
  '\r',
  '\n',
  '\ud83d',
  '😀',
  '\u202e',
  '\ufeff',
  '"',
  '-',
  '9'.repeat(25),
  '1e999',
  '__proto__',
  'constructor',
  '$&',
  ' ',
]
const edits = fc.array(fc.tuple(fc.nat(200), fc.nat(200), fc.nat(8), fc.constantFrom('', '', ...ODD)), { maxLength: 6 })
const spoilt = (sample, list) =>
  list.reduce((text, [at, from, length, odd]) => {
    const [here, there] = [at % (text.length + 1), from % sample.length]
    return text.slice(0, here) + (odd || sample.slice(there, there + (from % 12))) + text.slice(here + length)
  }, sample)

/** A refusal is a sentence of ours, and no error of the language or of a schema. */
function readOrRefused(parse, input) {
  try {
    parse(input)
  } catch (error) {
    if (!/^(Error|ORPCError)$/.test(error.constructor.name) || !/[.?]$/.test(error.message)) throw error
  }
}
const RUNS = { seed: 1, numRuns: Number(process.env.FUZZ_RUNS ?? 500) }

test.for(Object.keys(PARSERS))('spoilt input is read, or refused in a sentence: %s', (name) => {
  const [parse, sample] = PARSERS[name]
  expect(() => parse(sample)).not.toThrow()
  fc.assert(
    fc.property(
      edits.map((list) => spoilt(sample, list)),
      (text) => readOrRefused(parse, text),
    ),
    RUNS,
  )
})

test('any bytes are read as text, or refused in a sentence', () => {
  const marks = fc.constantFrom([], [0xff, 0xfe], [0xfe, 0xff], [0xef, 0xbb, 0xbf], [0xff, 0xfe, 0, 0])
  fc.assert(
    fc.property(marks, fc.uint8Array(), (mark, bytes) => readOrRefused(decodeText, Buffer.from([...mark, ...bytes]))),
    RUNS,
  )
})
