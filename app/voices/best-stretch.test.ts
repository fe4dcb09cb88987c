import { expect, test } from 'vitest'
import { bestStretch } from './best-stretch.ts'

/** Sentences of 100 frames, 20 apart. */
function recording(...parts) {
  const frames = parts.flatMap(({ room = 0.001, clipped = false }) =>
    Array.from({ length: 960 }, (_, at) =>
      at % 120 < 100 ? { probability: 0.9, level: 0.1, clipped } : { probability: 0, level: room, clipped: false },
    ),
  )
  return {
    probabilities: frames.map(({ probability }) => probability),
    levels: frames.map(({ level }) => level),
    clipped: frames.map(({ clipped }) => clipped),
  }
}

test('clean speech wins over clipped and noisy speech, and is cut in its pauses', () => {
  const { start, end } = bestStretch(recording({ clipped: true }, { room: 0.05 }, {}, { clipped: true }))
  expect(start).toBeGreaterThan(1900 - 120)
  expect(end).toBeLessThan(2880)
  expect(end - start).toBeGreaterThan(650)
  expect([start % 120 >= 100, end % 120 >= 100]).toEqual([true, true])
  expect(bestStretch({ probabilities: [0, 0], levels: [0, 0], clipped: [] })).toBeUndefined()
})
