import { createORPCClient } from '@orpc/client'
import { RPCLink } from '@orpc/client/message-port'
import { CONNECT, DESKTOP_FLAG } from '../../app/contract/bridge.ts'
import type { Client } from '../../app/contract/contract.ts'
import { httpClient } from '../../app/contract/http-client.ts'

export const isDesktop = DESKTOP_FLAG in window

function overIpc(): Client {
  const { port1, port2 } = new MessageChannel()
  window.postMessage(CONNECT, location.origin, [port2])
  port1.start()
  return createORPCClient(new RPCLink({ port: port1 }))
}

/** The token comes in the link's fragment, which is never sent anywhere, and leaves the address bar at once. */
function overHttp(): Client {
  const linked = (): string | undefined => /^#token=(.+)/.exec(location.hash)?.[1]
  const token = linked()
  if (token) {
    localStorage.setItem('token', token)
    history.replaceState(null, '', '/')
  }
  window.addEventListener('hashchange', () => linked() && location.reload())
  return httpClient(location.origin, localStorage.getItem('token') ?? '')
}

export const client = isDesktop ? overIpc() : overHttp()
