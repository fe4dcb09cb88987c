// Starts a packaged Antiphon as a new user would, with no models and nothing to fetch them with, and has it speak and hear.
import assert from 'node:assert/strict'
import path from 'node:path'
import { Product } from './product.ts'
import { REPORT } from './speech.ts'

const product = new Product(process.env, [path.resolve(process.argv[2]!), '--no-sandbox'])
Object.assign(product.env, { ANTIPHON_MODELS_DIR: product.file('models'), PATH: '', HTTPS_PROXY: 'http://127.0.0.1:0' })
try {
  const { origin } = await product.connect(product.start().child)
  assert.match(await (await fetch(`${origin}/notices.txt`)).text(), /GENERAL PUBLIC LICENSE/)
  await product.ok('say', REPORT, '-o', 'said.mp3')
  assert.match((await product.hear('said.mp3'))[0]!, /report.*meeting/)
  console.log('It starts, speaks and hears, with only the models that it carries.')
} finally {
  await product.stop()
}
