import { expect, test } from 'vitest'
import { batchRows, parseSpeed } from './batch-rows.ts'
import { decodeText } from '../storage/text-files.ts'

const TEXT = 'The café’s “special” costs €5.'
const WESTERN = Buffer.from('The caf\xe9\x92s \x93special\x94 costs \x805.', 'latin1')

test.each([
  ['UTF-8', Buffer.from(TEXT)],
  ['UTF-8 with a mark', Buffer.from(`\ufeff${TEXT}`)],
  ['UTF-16', Buffer.from(`\ufeff${TEXT}`, 'utf16le')],
  ['UTF-16 with no mark', Buffer.from(TEXT, 'utf16le')],
  ['big-endian UTF-16', Buffer.from(`\ufeff${TEXT}`, 'utf16le').swap16()],
  ['Windows-1252', WESTERN],
  ['UTF-8 with a stray byte and colour codes', Buffer.concat([Buffer.from(`\u001b[32m${TEXT}`), Buffer.of(0xa0)])],
])('%s is read', (_, bytes) => {
  expect(decodeText(bytes)).toBe(TEXT)
})

test('a Western letter amid UTF-8 is kept', () => {
  expect(decodeText(Buffer.concat([Buffer.from('Zo\xeb ', 'latin1'), Buffer.from(TEXT)]))).toBe(`Zoë ${TEXT}`)
})

test('a short text in another alphabet is not guessed at', () => {
  const bytes = Buffer.from('text,file\n\xc4\xf3\xef\xe5 \xc3\xf3\xf0\xe5\xe1\xe0,a.wav', 'latin1')
  expect(() => decodeText(bytes)).toThrow(/--encoding/)
  expect(decodeText(bytes, 'windows-1251')).toContain('Дупе Гуреба')
})

test('a file that is not text is refused', () => {
  expect(() => decodeText(Buffer.from('504b0304140000000800a1b2c3d4e5f60708', 'hex'))).toThrow(/not a text file/)
})

test.each([
  'text,file,speed\n"Hi, you",a.wav,1.5\nBye,b.wav,\n',
  'sep=;\r\nText;File;Speed\r\nHi, you;a.wav;1,5\r\n;;\r\nBye;b.wav;\r\n',
  'Lines for the game\n\n File \tnotes\t TEXT\tspeed\na.wav\tx\tHi, you\t150%\rb.wav\t\tBye',
])('a spreadsheet saved as %j', (csv) => {
  expect(batchRows(csv)).toMatchObject([
    { text: 'Hi, you', file: 'a.wav', position: 1, problem: undefined },
    { text: 'Bye', file: 'b.wav', position: 2, speed: '' },
  ])
  expect(parseSpeed(batchRows(csv)[0].speed)).toBe(1.5)
})

test('a bad row has its number, and the rows after it are read', () => {
  const rows = batchRows('text,file\n"two\nlines",a\n"open,b\n\nHi, you,c\nfine,d\n')
  expect(rows.map(({ number, text, problem }) => [number, problem?.slice(0, 11) ?? text])).toEqual([
    [2, 'two\nlines'],
    [3, 'A quotation'],
    [5, 'It has more'],
    [6, 'fine'],
  ])
  expect(batchRows('text\nHi, you').map(({ text }) => text)).toEqual(['Hi, you'])
  expect(() => batchRows('line,file\na,b')).toThrow(/no column called "text"/)
})
