import { mkdtempSync, readFileSync, rmSync } from 'node:fs'
import os from 'node:os'
import path from 'node:path'
import fc from 'fast-check'
import { afterAll, expect, test } from 'vitest'
import { newLine } from '../contract/story/edits.ts'
import { layOut } from '../contract/story/layout.ts'
import { splitQuotes } from '../contract/story/quotes.ts'
import { duplicated, moved, removed, shaped, snapped, split, trimmed } from '../contract/story/timeline-edits.ts'
import { Core } from '../core.ts'
import { localClient } from '../router.ts'
import { newId } from '../storage/shelf.ts'
import { writeWav } from '../storage/wav.ts'
import { mixerOf } from './listening.ts'
import { takesOf } from './stories.ts'

const root = mkdtempSync(path.join(os.tmpdir(), 'antiphon-'))
const [here, elsewhere] = ['here', 'elsewhere'].map(
  (name) => new Core({ folders: { data: path.join(root, name), models: root } }),
)
const { stories } = localClient(here)
afterAll(async () => {
  await Promise.all([here.close(), elsewhere.close()])
  rmSync(root, { recursive: true })
})

const SCRIPT =
  '# One\n\n"Go," said Ann. It rained.\n\nBOB: Hello there.\n\n[pause 2s]\n\n__proto__ speaks.\n\nANN: Goodbye now.'
const storyOf = (id) => here.stories.open(id).history.present

const EDITS = [
  ({ some, amount }) => moved(some, amount),
  ({ some, amount }) => trimmed(some, amount > 0 ? 'start' : 'end', () => amount),
  ({ clips, amount }) => split(clips, Math.abs(amount)),
  ({ some }) => duplicated(some),
  ({ some }) => removed(some),
  ({ some, amount }) => shaped(some, { gain: amount, fadeIn: Math.abs(amount), muted: amount > 2 }),
  ({ item, text }) => ({ update: item ? [{ id: item.id, text }] : [] }),
  ({ item }) => ({ update: item ? [{ id: item.id, take: 2, takes: 2 }] : [] }),
  ({ item, text }) => ({ insert: [{ after: item?.id ?? null, items: [newLine('constructor', text)] }] }),
  ({ item }) => (item ? { remove: [item.id], insert: [{ after: null, items: [item] }] } : {}),
  ({ story, text }) => ({ set: { title: text, cast: story.cast.map((part) => ({ ...part, voice: 'bf_lily' })) } }),
  ({ story }) => splitQuotes(story),
]
const steps = fc.array(
  fc.record({
    make: fc.constantFrom(...EDITS),
    pick: fc.nat(99),
    amount: fc.integer({ min: -50, max: 50 }).map((n) => n / 10),
    text: fc.string({ unit: 'grapheme' }),
  }),
  { maxLength: 25, size: 'max' },
)

async function edited(run) {
  const { id } = await stories.create({ text: SCRIPT })
  const first = structuredClone(storyOf(id))
  for (const { make, pick, ...rest } of run) {
    const story = storyOf(id)
    const { clips } = layOut(story, () => undefined)
    const some = clips.filter((_, index) => (pick >> (index % 6)) & 1)
    await stories.edit({ id, ...make({ story, clips, some, item: story.items[pick % story.items.length], ...rest }) })
  }
  return { id, first }
}

test('any run of edits is saved, undoes to the start, and redoes to the end', async () => {
  const property = fc.asyncProperty(steps, async (run) => {
    const { id, first } = await edited(run)
    const last = structuredClone(storyOf(id))
    expect(here.stories.rows.get(id).story).toEqual(last)
    while ((await stories.get({ id })).canUndo) await stories.undo({ id })
    expect(here.stories.rows.get(id).story).toEqual(first)
    while ((await stories.get({ id })).canRedo) await stories.redo({ id })
    expect(storyOf(id)).toEqual(last)
  })
  await fc.assert(property, { seed: 1, numRuns: 30 })
})

async function withTakes(id, samplesFor) {
  const audio = here.stories.audio(id)
  for (const [index, key] of takesOf(storyOf(id)).entries()) {
    const file = `${newId()}.wav`
    audio.keep({
      key,
      file,
      duration: await writeWav(audio.file(file), [samplesFor(index)], 24_000),
      fingerprint: 'f',
      notice: null,
    })
  }
  return audio
}

test('an archive brings the same story, takes and voices to another library', async () => {
  const voice = await localClient(here).voices.mix({ name: 'Bob', weights: { am_adam: 1 } })
  const property = fc.asyncProperty(steps, async (run) => {
    const { id } = await edited(run)
    const audio = await withTakes(id, (index) => new Float32Array(500).fill(index / 100))
    const file = path.join(root, 'project.story')
    await Array.fromAsync(await stories.export({ id, path: file }))
    const copy = elsewhere.stories.open((await localClient(elsewhere).stories.create({ file: { path: file } })).id)
    expect(copy.history.present).toEqual(storyOf(id))
    expect(copy.audio.takes).toEqual(audio.takes)
    for (const { file: name } of audio.takes.values())
      expect(readFileSync(copy.audio.file(name)).equals(readFileSync(audio.file(name)))).toBe(true)
  })
  await fc.assert(property, { seed: 1, numRuns: 15 })
  expect(elsewhere.voices.find('Bob')).toEqual(voice)
})

test('the mix follows splits, moves, gain, fades, mute and solo', async () => {
  const { id } = await stories.create({ text: 'ANN: One.\nTOM: Two.' })
  const audio = await withTakes(id, () => new Float32Array(24_000).fill(0.25))
  const clips = () => audio.layOut(storyOf(id)).clips
  const heard = (...times) =>
    times.map((time) =>
      Number(
        mixerOf(storyOf(id), audio, audio.layOut(storyOf(id)))
          .mix(Math.round(time * 24_000), 1)[0]
          .toFixed(3),
      ),
    )
  expect(heard(0.5, 1.2, 1.9)).toEqual([0.25, 0, 0.25])
  await stories.edit({ id, ...split(clips(), 0.5) })
  await stories.edit({ id, ...moved([clips()[1]], 1) })
  expect(heard(0.25, 0.75, 1.75)).toEqual([0.25, 0, 0.5])
  await stories.edit({ id, ...shaped([clips()[0]], { gain: -20, fadeIn: 0.2 }) })
  expect(heard(0.08, 0.3)).toEqual([0.01, 0.025])
  await stories.edit({ id, set: { tracks: [{ id: 'voice:TOM', muted: false, solo: true }] } })
  expect(heard(0.3, 1.75)).toEqual([0, 0.25])
  await stories.edit({ id, set: { tracks: [{ id: 'voice:TOM', muted: true, solo: false }] } })
  expect(heard(0.3, 2.2)).toEqual([0.025, 0])
  expect([snapped(0.96, [1], [2, 5], 0.1), snapped(0.5, [1], [2], 0.1)]).toEqual([1, 0.5])
  await expect(stories.edit({ id, remove: ['nothing'] })).rejects.toThrow(/no item "nothing"/)
})
