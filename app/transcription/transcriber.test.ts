import fc from 'fast-check'
import { expect, test } from 'vitest'
import { FRAME, SAMPLE_RATE } from '../../native/recognition/recogniser.ts'
import { splitWords } from '../contract/transcript.ts'
import { isCollected } from '../garbage.test-data.ts'
import { Listeners } from './listeners.ts'
import { LiveTranscriber } from './live-transcriber.ts'
import { FILE } from './phrases.ts'
import { Transcriber } from './transcriber.ts'

const { signal } = new AbortController()
const sound = (frames, level) => new Float32Array(frames * FRAME).fill(level)
const SIX_SECONDS = Math.round((6 * SAMPLE_RATE) / FRAME)

function listening(recognise) {
  const detect = async (samples) => Array.from({ length: samples.length / FRAME }, (_, at) => +!!samples[at * FRAME])
  return new Listeners([{ id: 'a', name: 'A', lanes: () => 1, cutting: (asked) => asked, recognise }], {}, detect)
}

/** Gives each answer in turn, as the times at which its words start. */
const answering = (...answers) =>
  listening(async () => {
    const words = answers.shift().map((start) => ({ text: 'word', start, end: start + 0.3 }))
    return { text: words.map(({ text }) => text).join(' '), tokens: [], words }
  })

test.for([
  { lost: 'its opening', first: [0, 4.5, 5], second: [0, 1, 2, 3, 4, 5], count: 6 },
  { lost: 'its end', first: [0, 1], second: [0, 1, 2, 3, 4, 5], count: 6 },
  { lost: 'its end, and more the second time', first: [0, 1], second: [0], count: 2 },
  { lost: 'nothing', first: [0, 1.5, 3, 4.5], second: [0, 1, 2, 3, 4, 5], count: 4 },
])('a phrase is heard again only if speech is left out: $lost', async ({ first, second, count }) => {
  const transcriber = new Transcriber(answering(first, second), FILE, 1)
  await transcriber.feed(sound(SIX_SECONDS, 0.1), signal, { last: true })
  expect(transcriber.text.split(' ')).toHaveLength(count)
})

test('a dictation that ends on a whole frame, with nothing left to hear, still ends', async () => {
  const live = new LiveTranscriber(Promise.resolve(answering()), signal, () => {})
  live.release()
  await new Promise(setImmediate)
  live.push(sound(4, 0))
  expect((await live.result).text).toBe('')
})

test('a dictation ends wherever its sound does, in the middle of a word too', async () => {
  const stretches = fc.array(fc.tuple(fc.integer({ min: 1, max: 120 }), fc.constantFrom(0, 0.002, 0.1)), {
    maxLength: 6,
  })
  const property = fc.asyncProperty(stretches, fc.nat(6), async (list, releasedAt) => {
    // It runs out of answers, and so fails, if it is asked without end.
    const listeners = answering(...Array.from({ length: 100 }, () => [0]))
    const live = new LiveTranscriber(Promise.resolve(listeners), signal, () => {})
    for (const [index, [length, level]] of list.entries()) {
      if (index === releasedAt) live.release()
      live.push(sound(length, level))
      await new Promise(setImmediate)
    }
    live.endInput()
    const { text } = await live.result
    if (list[0]?.[0] >= 3 && list[0][1] > 0) expect(text).toContain('word')
  })
  await fc.assert(property, { seed: 1, numRuns: 300, examples: [[[[38, 0.1]], 0]] })
})

test.each([
  ['We left early, because', 'We left early.', 'We left early,'],
  ['我们明天 在北京开会 然后', '我们明天 在北京开会', '我们明天在北京开会'],
])('a cut in %j loses no words', async (across, alone, expected) => {
  const answers = [across, alone].map((text) => ({
    text,
    tokens: [],
    words: splitWords(text).map((word, at) => ({ text: word, start: at / 10, end: (at + 1) / 10 })),
  }))
  const transcriber = new Transcriber(
    listening(async () => answers.shift()),
    FILE,
    1,
  )
  await transcriber.feed(sound(40, 0.1), signal)
  const phrase = transcriber.phrase()
  await transcriber.guessAt(phrase, signal)
  await transcriber.commit({ ...phrase, end: 30, closed: true }, signal)
  expect(transcriber.text).toBe(expected)
})

test('a dictation that has ended is not kept in memory by a signal that lives on', async () => {
  const dictate = async () => {
    const live = new LiveTranscriber(Promise.resolve(answering()), signal, () => {})
    live.endInput()
    return new WeakRef(await live.result)
  }
  expect(await isCollected(await dictate())).toBe(true)
})
