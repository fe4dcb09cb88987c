import { readFileSync } from 'node:fs'
import { expect, test } from 'vitest'
import { INTERFACE_LANGUAGES, speakIn, t } from './messages.ts'

const blanksIn = (text) => new Set(text.match(/\{\w+\}/g))
const read = (code) => JSON.parse(readFileSync(`${import.meta.dirname}/translations/${code}.json`, 'utf8'))

test.for(INTERFACE_LANGUAGES.slice(1))(
  '%s has the same messages as the others, with the blanks of the English',
  async (code) => {
    await speakIn('en')
    expect(Object.keys(read(code))).toEqual(Object.keys(read('es')))
    for (const [key, text] of Object.entries(read(code))) expect([key, blanksIn(text)]).toEqual([key, blanksIn(t(key))])
  },
)

test('a region gets its language, and what is not translated stays English', async () => {
  expect([await speakIn('de-AT'), t('action.cancel'), t('cli.hostStopped')]).toEqual([
    'de',
    'Abbrechen',
    'Antiphon stopped. Start it again.',
  ])
  expect([await speakIn('fi'), t('action.cancel')]).toEqual(['en', 'Cancel'])
})
