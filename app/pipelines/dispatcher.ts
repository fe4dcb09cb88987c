import { once } from 'node:events'
import { WebSocket } from 'ws'
import * as z from 'zod'
import { t } from '../contract/messages.ts'
import type { Parcel } from './outside.ts'

const IDLE_MS = 60_000

/** By address, the session included. */
const connections = new Map<string, { socket: WebSocket; idle: NodeJS.Timeout }>()

/** Throws if the environment names one that cannot work, so that this is known at the start. */
export function standingDispatcher(): { url: string; headers: Record<string, string> } | undefined {
  const { DISPATCHER_WS_URL: url, DISPATCHER_HEADERS: headers } = process.env
  if (!url) return undefined
  try {
    return {
      url: z.url({ protocol: /^wss?$/ }).parse(url),
      headers: z.record(z.string(), z.string()).parse(JSON.parse(headers || '{}')),
    }
  } catch {
    throw new Error(t('dispatcher.badEnvironment'))
  }
}

export function closeDispatchers(): void {
  for (const { socket } of connections.values()) socket.terminate()
}

async function connected(url: string, sessionId: string, signal: AbortSignal): Promise<WebSocket> {
  const address = new URL(url)
  address.searchParams.set('sessionId', sessionId)
  const known = connections.get(address.href)
  known?.idle.refresh()
  if (known?.socket.readyState === WebSocket.OPEN) return known.socket
  // The headers are read now and never stored, since they hold a key.
  const standing = standingDispatcher()
  const socket = new WebSocket(address, {
    headers: standing?.url === url ? standing.headers : {},
    handshakeTimeout: 10_000,
    maxPayload: 1e6,
  })
  const idle = setTimeout(() => socket.close(), IDLE_MS).unref()
  connections.set(address.href, { socket, idle })
  socket
    .on('error', () => {})
    .on('close', () => connections.get(address.href)?.socket === socket && connections.delete(address.href))
  await once(socket, 'open', { signal })
  return socket
}

/** The protocol has no receipts, so a ping follows each message: its answer shows that the message was read. */
export async function dispatch(
  url: string,
  { sessionId, endpointId, text, timestamp, language }: Parcel,
  signal: AbortSignal,
): Promise<void> {
  const socket = await connected(url, sessionId, signal)
  const over = new AbortController()
  const until = { signal: AbortSignal.any([signal, over.signal]) }
  socket.send(JSON.stringify({ sessionId, endpointId, text, timestamp, language }))
  socket.ping()
  try {
    await Promise.race([
      once(socket, 'pong', until),
      once(socket, 'close', until).then(() => Promise.reject(new Error(t('dispatcher.closed')))),
    ])
  } catch (error) {
    socket.terminate()
    throw error
  } finally {
    over.abort()
  }
}
