// Downloads each model of the catalog, or those named, accepting their terms, and checks it end to end.
import assert from 'node:assert/strict'
import type { Model } from '../app/contract/schemas.ts'
import type { Voice } from '../app/contract/speech-schemas.ts'
import { Product } from './product.ts'
import { REPORT, spoken, words } from './speech.ts'

const SAMPLE =
  'Most mornings I walk down to the water before the shops are open. I usually buy a coffee, find a bench, and eat a banana.'
const product = new Product()

async function speaks(voice: string): Promise<void> {
  await product.ok('say', REPORT, '--voice', voice, '-o', 'out.wav')
  const [heard = ''] = await product.hear('out.wav')
  assert.match(
    heard,
    /^you.*report.*meeting$/,
    `"${heard}" is not the line alone; a clone's sample may have leaked into it`,
  )
}

const CHECKS: Record<Model['kind'], (id: string) => Promise<void>> = {
  recogniser: async (id) =>
    assert.equal(words(await product.ok('transcribe', spoken(REPORT), '--model', id)), words(REPORT)),
  voice: async (id) =>
    speaks((JSON.parse(await product.ok('voices', 'list', '--json')) as Voice[]).find(({ model }) => model === id)!.id),
  cloner: async (id) => speaks(await product.ok('voices', 'add', id, '--sample', spoken(SAMPLE), '--model', id)),
  language: async (id) => {
    await product.ok('settings', 'set', 'languageModel', id)
    assert.match(await product.ok('refine', '--mode', 'translate', 'Wo ist der Bahnhof?'), /station/)
  },
  // The others run these.
  support: async (id) => assert.match(await product.ok('models', 'list'), new RegExp(`${id} +support +installed`)),
}

const named = process.argv.slice(2)
for (const { id, kind } of JSON.parse(await product.ok('models', 'list', '--json')) as Model[]) {
  if (named.length > 0 && !named.includes(id)) continue
  try {
    await product.ok('models', 'pull', id, '--accept-terms')
    await CHECKS[kind](id)
    console.log(`passed  ${id}`)
  } catch (error) {
    console.log(`FAILED  ${id}: ${(error as Error).message.trim()}`)
    process.exitCode = 1
  }
}
await product.stop()
