import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import os from 'node:os'
import path from 'node:path'
import { expect, onTestFinished, test, vi } from 'vitest'
import { extraOf } from '../compatible/voicebox/extras.ts'
import { Core } from '../core.ts'
import { localClient } from '../router.ts'
import { openDatabase } from './database.ts'
import { MIGRATIONS } from './migrations.ts'
import { wavOf } from './wav.ts'

vi.mock('@napi-rs/keyring', () => ({}))

const RECORDINGS = [
  'captures/97c317336996.wav',
  'speech/94ca09c9ad43.wav',
  'speech/f0067b59d089.wav',
  'story-ea01039a9337/4b620667ffe6.wav',
  'story-ea01039a9337/d58f74d0d732.wav',
]

async function buildFormat1(folder) {
  const database = openDatabase(folder, MIGRATIONS.slice(0, 1))
  database.exec(readFileSync(new URL('format-1.test-data.sql', import.meta.url), 'utf8'))
  const tables = database.prepare("SELECT name FROM sqlite_master WHERE type = 'table' AND name NOT GLOB '*_search_*'")
  for (const name of tables.pluck().all().map(String))
    expect(database.prepare(`SELECT count(*) FROM ${name}`).pluck().get(), name).toBeGreaterThan(0)
  database.close()
  const tone = Float32Array.from({ length: 16_000 }, (_, at) => Math.sin(at / 9) / 2)
  for (const name of RECORDINGS) {
    mkdirSync(path.dirname(path.join(folder, name)), { recursive: true })
    writeFileSync(path.join(folder, name), await wavOf(tone, 16_000).bytes())
  }
}

test('a library of format 1, with every kind of thing, opens whole', async () => {
  vi.useFakeTimers({ now: new Date('2026-12-22T12:00Z'), toFake: ['Date'] })
  const data = mkdtempSync(path.join(os.tmpdir(), 'antiphon-'))
  await buildFormat1(data)
  const core = new Core({ folders: { data, models: `${data}/models` } })
  onTestFinished(() => core.close().then(() => rmSync(data, { recursive: true })))
  const client = localClient(core)

  expect(await client.settings.get()).toMatchObject({ theme: 'dark', wakePhrase: 'Computer' })
  expect(await client.vocabulary.list()).toMatchObject([{ heard: 'cube control', written: 'kubectl' }])
  expect(await client.pronunciations.list()).toEqual([{ word: 'SQL', say: 'sequel' }])
  expect(await client.statistics.get()).toMatchObject({ words: 80, dictations: 2 })

  const [found] = await client.captures.list({ search: 'repo', tag: 'work', speaker: 'Chair' })
  const capture = await client.captures.get(found)
  expect(capture).toMatchObject({
    title: 'Minutes',
    markers: [{ time: 1, text: 'Here' }],
    segments: [{ speaker: 'Chair', text: 'You should send your report before the meeting.' }],
  })
  expect(await client.speakers.list()).toEqual(['Chair'])

  const [generation] = await client.generations.list({ search: 'morning' })
  expect(generation).toMatchObject({ favourite: true, voice: 'joe', versions: [{ label: null }, { label: 'Radio' }] })
  expect(extraOf(core, 'generation', generation.id)).toEqual({ seed: 7 })
  const [voice] = await client.voices.list()
  expect(voice).toMatchObject({ name: 'Blend', kind: 'mix' })
  expect((await client.effects.list()).find(({ name }) => name === 'Hall').chain).toHaveLength(4)

  const { story, links } = await client.stories.get((await client.stories.list())[0])
  expect(story.cast).toEqual([{ character: 'HOST', voice: 'joe' }])
  expect(story.items.map(({ kind }) => kind)).toEqual(['sound', 'chapter', 'line', 'pause'])
  for (const { audioUrl } of [capture, ...generation.versions, { audioUrl: links[story.items[0].file] }])
    expect(Math.max(...(await client.media.peaks({ audioUrl })))).toBeCloseTo(0.5, 1)

  expect(await client.agents.list()).toMatchObject([{ id: 'builder', voice: voice.id, mayAsk: true }])
  expect(await client.pipelines.history({ id: 'Relay' })).toMatchObject([
    { text: 'Hello there', deliveries: [{ status: 'failed', sink: { type: 'command' } }] },
  ])
  expect(await client.providers.list()).toMatchObject([{ models: { language: 'small' }, usage: { tokens: 120 } }])
  const [member] = await client.team.list()
  expect(member).toMatchObject({ name: 'Support', credits: 500, tokens: [{ label: 'Laptop' }] })
  expect(await client.team.ledger(member)).toMatchObject([{ kind: 'grant', balance: 500 }])
})
