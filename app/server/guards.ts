import { isIP } from 'node:net'
import os from 'node:os'
import type { HttpBindings } from '@hono/node-server'
import type { Context, MiddlewareHandler } from 'hono'
import { t } from '../contract/messages.ts'
import { sameSecret } from '../storage/media-links.ts'

export type Env = { Bindings: HttpBindings }

/** In the shape of the API's own errors, so that its clients show the message. */
export function refuse(context: Context, status: 401 | 403 | 404 | 413 | 500, code: string, message: string): Response {
  return context.json({ defined: false, code, status, message }, status)
}

function isLoopback(address: string): boolean {
  return /^(localhost|(::ffff:)?127(\.\d{1,3}){3}|::1|\[::1\])$/i.test(address)
}

/** A rebinding attack needs a name of its own, so plain addresses are safe wherever we are bound. */
function isOurName(name: string, boundTo: string): boolean {
  if (isLoopback(name)) return true
  if (isLoopback(boundTo)) return false
  const machine = os.hostname().toLowerCase()
  return isIP(name.replace(/^\[|\]$/g, '')) > 0 || [boundTo.toLowerCase(), machine, `${machine}.local`].includes(name)
}

/** Refuses what a web page from elsewhere could make a browser send. */
export function checkHostAndOrigin(boundTo: string): MiddlewareHandler<Env> {
  return async (context, next) => {
    const host = context.env.incoming.headers.host?.toLowerCase() ?? ''
    if (!isOurName(host.replace(/:\d+$/, ''), boundTo))
      return refuse(context, 403, 'FORBIDDEN', t('server.foreignHost'))
    const origin = context.req.header('origin')
    if (origin !== undefined && origin.toLowerCase() !== `http://${host}`)
      return refuse(context, 403, 'FORBIDDEN', t('server.foreignOrigin'))
    return next()
  }
}

export function requireToken(
  token: string,
  unless: (context: Context<Env>) => boolean = () => false,
): MiddlewareHandler<Env> {
  return async (context, next) => {
    const given = /^Bearer +(\S+)$/i.exec(context.req.header('authorization') ?? '')?.[1] ?? ''
    if (unless(context) || sameSecret(given, token)) return next()
    context.header('WWW-Authenticate', 'Bearer')
    return refuse(context, 401, 'UNAUTHORIZED', t('server.needsToken'))
  }
}

export function comesFromThisMachine(context: Context<Env>): boolean {
  return isLoopback(context.env.incoming.socket.remoteAddress ?? '')
}
