// Installs Pipecat, which is half a gigabyte, and has its example bot hear and speak through us.
import assert from 'node:assert/strict'
import { execFile, execFileSync } from 'node:child_process'
import { existsSync } from 'node:fs'
import { promisify } from 'node:util'
import { ffmpeg } from './audio.ts'
import { Product } from './product.ts'
import { spoken } from './speech.ts'

const HOME = 'node_modules/.cache/pipecat'
if (!existsSync(`${HOME}/bin/pipecat`)) {
  execFileSync('python3', ['-m', 'venv', HOME])
  execFileSync(`${HOME}/bin/pip`, ['install', '--quiet', 'pipecat-ai[deepgram,openai]==1.15.0'], { stdio: 'ignore' })
}
const product = new Product()
try {
  const { origin } = await product.host()
  ffmpeg('-i', spoken('The weather is lovely this morning.'), '-ar', '16000', product.file('question.wav'))
  await promisify(execFile)(
    `${HOME}/bin/python`,
    ['examples/pipecat_bot.py', origin, product.file('question.wav'), product.file('reply.wav')],
    { timeout: 45_000 },
  )
  assert.deepEqual(await product.hear('reply.wav'), ['you said the weather is lovely this morning'])
  console.log('1 passed, 0 failed')
} finally {
  await product.stop()
}
