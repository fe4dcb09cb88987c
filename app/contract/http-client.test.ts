import { once } from 'node:events'
import { createServer } from 'node:http'
import { expect, test } from 'vitest'
import { collectGarbage } from '../garbage.test-data.ts'
import { httpClient } from './http-client.ts'

test('a cancel still ends a stream after a garbage collection', async () => {
  let isOpen = true
  const server = createServer((_, response) => {
    response.writeHead(200, { 'content-type': 'text/event-stream' }).write(':\n\n')
    response.on('close', () => (isOpen = false))
  })
  await once(server.listen(0, '127.0.0.1'), 'listening')
  const stop = new AbortController()
  const events = await httpClient(`http://127.0.0.1:${server.address().port}`, 'token').events(undefined, {
    signal: stop.signal,
  })
  events.next().catch(() => {})
  await collectGarbage()
  stop.abort()
  await expect
    .poll(() => isOpen, { timeout: 3000 })
    .toBe(false)
    .finally(() => server.close().closeAllConnections())
})

test.each(['', '.', '..'])('the id "%s" does not lead to another route', async (id) => {
  const asked = []
  const server = createServer(({ url }, response) => response.end(void asked.push(url)))
  await once(server.listen(0, '127.0.0.1'), 'listening')
  const { team } = httpClient(`http://127.0.0.1:${server.address().port}`, 'token')
  const error = await team.revoke({ id }).catch((caught) => caught)
  await team.revoke({ id: 'a.b' }).finally(() => server.close().closeAllConnections())
  expect([error?.message, asked]).toEqual([`Nothing here has the id "${id}".`, ['/api/team/tokens/a.b']])
})
