import { expect, test, vi } from 'vitest'
import { withLostReleases } from './lost-releases.ts'

test('a key that is up without a release is released, and one that is held is not', async () => {
  vi.useFakeTimers()
  const events = []
  let isHeld = true
  withLostReleases(
    (event) => events.push(event),
    () => isHeld,
    new AbortController().signal,
  )({ code: 'F9', down: true })
  await vi.advanceTimersByTimeAsync(5000)
  expect(events).toHaveLength(1)
  isHeld = false
  await vi.advanceTimersByTimeAsync(5000)
  expect(events.slice(1)).toEqual([{ code: 'F9', down: false }])
  vi.useRealTimers()
})
