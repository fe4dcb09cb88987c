// Tries the stated limits at their full size, in a host whose heap is capped, each within a minute, or ten where it writes gigabytes.
import assert from 'node:assert/strict'
import { linkSync, mkdirSync, statSync, writeFileSync } from 'node:fs'
import { once } from 'node:events'
import { request } from 'node:http'
import { pipeline } from 'node:stream/promises'
import { strToU8, zipSync } from 'fflate'
import { megabytes } from '../bench/footprint.ts'
import { MOST_ITEMS } from '../app/contract/story/schemas.ts'
import { ffmpeg, probe } from './audio.ts'
import { Product, type Running } from './product.ts'
import { REPORT, spoken } from './speech.ts'

const [HEAP_MEGABYTES, PATIENCE_MS] = [1024, 60_000]
const SENTENCE = 'The train was late again, so I walked. '
const filled = (text: string, length: number): string => text.repeat(Math.floor(length / text.length))
const numbered = (count: number, line: (index: number) => string): string =>
  Array.from({ length: count }, (_, index) => line(index)).join('\n')

type Trial = (
  client: Running['client'],
  file: (name: string, content?: string | Uint8Array) => string,
  origin: string,
) => Promise<void>

const TRIALS: Record<string, Trial> = {
  async 'an import of 10,000 files'(client, file) {
    mkdirSync(file('many'))
    ffmpeg('-f', 'lavfi', '-i', 'sine=d=0.1', file('one.wav'))
    for (let index = 0; index < 10_000; index++) linkSync(file('one.wav'), file(`many/${index}.wav`))
    assert.equal((await client.captures.import({ files: [{ path: file('many') }] })).length, 10_000)
    assert.equal((await client.captures.list({ limit: 10 })).length, 10)
  },
  async "a capture's text of 2,000,000 characters"(client, file) {
    ffmpeg('-f', 'lavfi', '-i', 'sine=d=1', file('one.wav'))
    const [id = ''] = await client.captures.import({ files: [{ path: file('one.wav') }] })
    await Array.fromAsync(await client.captures.wait({ id }))
    const text = filled(SENTENCE, 2e6)
    assert.equal((await client.captures.edit({ id, text })).text.trim(), text.trim())
    await client.captures.export({ id, path: file('out.docx') })
    assert.equal((await client.refine({ text })).text, text.trim())
  },
  async 'a vocabulary of 50,000 entries, from a CSV file of 20 MB'(client, file) {
    const rows = numbered(50_000, (index) => `snippet,code ${index} word,${'x'.repeat(360)}${index}`)
    assert.equal(
      (await client.vocabulary.import({ path: file('terms.csv', `kind,heard,written\n${rows}`) })).added,
      50_000,
    )
    assert.match((await client.refine({ text: 'code 49999 word' })).text, /x49999/)
  },
  async 'a text of 1,000,000 characters, to its first sound'(client) {
    const speech = await client.speech.stream({ text: filled(SENTENCE, 1e6) })
    for await (const { pcm } of speech) if (pcm) return
    assert.fail()
  },
  async 'a pause of 10 minutes'(client, file) {
    await Array.fromAsync(await client.speech.say({ text: 'One. <break time="600s"/> Two.', path: file('long.mp3') }))
    assert.ok(probe(file('long.mp3')).format.duration > 600)
  },
  async 'a story of 50,000 lines, edited'(client, file) {
    const script = numbered(MOST_ITEMS, (index) => `${index % 2 ? 'ANN' : 'BOB'}: Line ${index}.`)
    const { id, lines } = await client.stories.create({ file: { path: file('play.txt', script) } })
    assert.equal(lines, MOST_ITEMS)
    await client.stories.edit({ id, remove: [(await client.stories.get({ id })).story.items[0]!.id] })
  },
  async 'a DOCX whose text part is 100 MB'(client, file) {
    const run = `<w:r><w:rPr><w:rFonts w:ascii="Serif"/><w:sz w:val="24"/></w:rPr><w:t>word </w:t></w:r>`
    const xml = `<w:document><w:body>${filled(`<w:p>${run.repeat(60)}</w:p>`, 99e6)}</w:body></w:document>`
    const path = file('book.docx', zipSync({ 'word/document.xml': strToU8(xml) }, { level: 1 }))
    assert.ok((await client.stories.create({ file: { path } })).lines > 10_000)
  },
  async 'a count of 50 speakers'(client, file) {
    ffmpeg('-stream_loop', '59', '-i', spoken(REPORT), file('many.wav'))
    const steps = await Array.fromAsync(await client.transcribe({ path: file('many.wav'), speakers: 50 }))
    assert.ok(steps.at(-1)!.transcript!.segments.every(({ speaker }) => speaker))
  },
  async '100 recordings for a voice'(client) {
    const files = Array.from({ length: 100 }, () => ({ path: spoken(REPORT) }))
    assert.ok((await client.samples.gather({ files })).duration > 150)
  },
  async 'a cover of 20 MB'(client, file) {
    ffmpeg('-f', 'lavfi', '-i', 'color=s=2570x2570', '-frames:v', '1', '-compression_level', '0', file('cover.png'))
    assert.ok(statSync(file('cover.png')).size > 19e6)
    const { id } = await client.stories.create({ text: REPORT, cover: file('cover.png') })
    assert.ok((await client.stories.get({ id })).story.cover)
  },
  async 'a dropped file of 8 GB'(client, _, origin) {
    const { url, path } = await client.media.upload()
    const upload = request(origin + url, { method: 'PUT', headers: { 'content-length': 8e9 } })
    const [[response]] = await Promise.all([
      once(upload, 'response'),
      pipeline(Array(8000).fill(Buffer.alloc(1e6)), upload),
    ])
    assert.deepEqual([response.statusCode < 300, statSync(path).size], [true, 8e9])
  },
  async 'speech of 23 hours'(client, file) {
    const text = 'One. <break time="600s"/> '.repeat(23 * 6 - 1)
    await Array.fromAsync(await client.speech.say({ text: `${text} Two.`, path: file('long.wav') }))
    assert.ok(probe(file('long.wav')).format.duration > 22.8 * 3600)
  },
  async 'a request of over 16 MB, refused'(client) {
    await assert.rejects(client.refine({ text: 'x'.repeat(17e6) }), /16 MB/)
  },
}

for (const [name, trial] of Object.entries(TRIALS).filter(([each]) => each.includes(process.argv[2] ?? ''))) {
  const product = new Product()
  product.env.NODE_OPTIONS = `--max-old-space-size=${HEAP_MEGABYTES}`
  const patience = PATIENCE_MS * (/hours|GB/.test(name) ? 10 : 1)
  const { client, child, origin } = await product.host()
  const [start, deadline] = [performance.now(), setTimeout(() => child.kill('SIGKILL'), patience)]
  try {
    await trial(
      client,
      (each, content) => (content && writeFileSync(product.file(each), content), product.file(each)),
      origin,
    )
    console.log(`${name}: ${((performance.now() - start) / 1000).toFixed(1)} s, ${Math.round(megabytes(child))} MB`)
  } catch (error) {
    console.log(`${name}: FAILED, ${(error as Error).message.slice(0, 300)}`)
    process.exitCode = 1
  }
  clearTimeout(deadline)
  await product.stop()
}
