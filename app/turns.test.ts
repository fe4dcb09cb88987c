import { setTimeout as sleep } from 'node:timers/promises'
import { expect, test } from 'vitest'
import { Turns } from './turns.ts'

test('dictation interrupts a file, which then starts over', async () => {
  const turns = new Turns()
  const log = []
  const job = (name, urgent) =>
    turns.take(urgent, new AbortController().signal, async (signal) => {
      log.push(`start ${name}`)
      await sleep(10, undefined, { signal })
      log.push(`end ${name}`)
    })
  const file = job('file', false)
  await Promise.resolve()
  await Promise.all([file, job('dictation', true)])
  expect(log).toEqual(['start file', 'start dictation', 'end dictation', 'start file', 'end file'])
})
