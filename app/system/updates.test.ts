import { once } from 'node:events'
import { createServer } from 'node:http'
import { afterEach, beforeEach, expect, test, vi } from 'vitest'
import manifest from '../../package.json' with { type: 'json' }
import { Topic } from '../events.ts'
import { Updates } from './updates.ts'

const url = 'https://example.org/release'
let server, asked, answer, parts, updates
beforeEach(async () => {
  asked = 0
  answer = [200, { tag_name: 'v10.0.0', html_url: url }]
  server = createServer((_, response) => (asked++, response.writeHead(answer[0]).end(JSON.stringify(answer[1]))))
  await once(server.listen(0, '127.0.0.1'), 'listening')
  parts = { settings: { current: { checkForUpdates: false } }, events: new Topic() }
  updates = new Updates(parts, `http://127.0.0.1:${server.address().port}`)
})
afterEach(() => void (vi.useRealTimers(), server.close()))

test('nothing is asked until the user turns it on, then once a day until it is off', async () => {
  vi.useFakeTimers({ toFake: ['setInterval', 'clearInterval'] })
  const check = vi.spyOn(updates, 'check')
  const checksAfter = (checkForUpdates, days) => {
    parts.settings.current = { checkForUpdates }
    parts.events.publish({ type: 'settings' })
    vi.advanceTimersByTime(days * 86_400_000)
    return check.mock.calls.length
  }
  updates.start(new AbortController().signal)
  expect([checksAfter(false, 3), checksAfter(true, 0), checksAfter(true, 2), checksAfter(false, 3)]).toEqual([
    0, 1, 3, 3,
  ])
  await Promise.all(check.mock.results.map(({ value }) => value))
  expect([asked, updates.state.newer]).toEqual([3, { version: '10.0.0', url }])
})

test.for([`v${manifest.version}`, '0.0.10'])('%s is not newer', async (tag_name) => {
  answer[1].tag_name = tag_name
  expect((await updates.check()).newer).toBeNull()
})

test('a refusal, a link that is not a web page, and no connection are each told', async () => {
  answer[1].html_url = 'file:///etc/hosts'
  await expect(updates.check()).rejects.toThrow(/could not be read/)
  answer = [403, { message: 'Rate limit' }]
  await expect(updates.check()).rejects.toThrow(/403/)
  server.close().closeAllConnections()
  await expect(updates.check()).rejects.toThrow(/could not be read/)
  await expect(new Updates(parts, '').check()).rejects.toThrow(/not made by a release/)
})
