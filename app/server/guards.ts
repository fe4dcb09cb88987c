import { createHmac } from 'node:crypto'
import { isIP } from 'node:net'
import os from 'node:os'
import type { HttpBindings } from '@hono/node-server'
import { ORPCError } from '@orpc/client'
import type { Context, MiddlewareHandler } from 'hono'
import { forbidden } from '../contract/errors.ts'
import { t } from '../contract/messages.ts'
import { sameSecret } from '../storage/media-links.ts'

export type Env = { Bindings: HttpBindings }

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
export function checkHostAndOrigin(
  boundTo: string,
  isInvited: (context: Context<Env>) => boolean = () => false,
): MiddlewareHandler<Env> {
  return async (context, next) => {
    const { env, req } = context
    const host = env.incoming.headers.host?.toLowerCase() ?? ''
    if (!isOurName(host.replace(/:\d+$/, ''), boundTo)) throw forbidden(t('server.foreignHost'))
    if (isInvited(context)) return next()
    const origin = req.header('origin')
    // An audio or image element sends no origin; a link that is followed shows its page nothing.
    const isEmbedded = req.header('sec-fetch-site')?.endsWith('-site') && req.header('sec-fetch-dest') !== 'document'
    if (isEmbedded || (origin !== undefined && origin.toLowerCase() !== `http://${host}`))
      throw forbidden(t('server.foreignOrigin'))
    return next()
  }
}

/** Deepgram's clients say "Token", or name it among a WebSocket's protocols. */
function tokenIn({ req }: Context<Env>): string {
  return (
    /^(?:Bearer|Token)[ ,]+([^\s,]+)/i.exec(
      req.header('authorization') ?? req.header('sec-websocket-protocol') ?? '',
    )?.[1] ?? ''
  )
}

export const hasToken = (context: Context<Env>, token: string): boolean => sameSecret(tokenIn(context), token)

/** A token that can be handed to a web page. It is its own time of expiry, signed. */
export function grant(token: string, until: number): string {
  return `${until}.${createHmac('sha256', token).update(`grant ${until}`).digest('hex')}`
}

/** A grant opens Deepgram's WebSockets, and nothing else. */
export function hasGrant(context: Context<Env>, token: string): boolean {
  const [given, { path, method }] = [tokenIn(context), context.req]
  const until = Number.parseInt(given)
  return (
    method === 'GET' &&
    /^\/v1\/(listen|speak|agent\/converse)$/.test(path) &&
    until > Date.now() &&
    sameSecret(given, grant(token, until))
  )
}

export const needsToken = (): Error => new ORPCError('UNAUTHORIZED', { message: t('server.needsToken') })

export function requireToken(
  token: string,
  unless: (context: Context<Env>) => boolean = () => false,
): MiddlewareHandler<Env> {
  return async (context, next) => {
    if (!unless(context) && !hasToken(context, token)) throw needsToken()
    return next()
  }
}

export function comesFromThisMachine(context: Context<Env>): boolean {
  return isLoopback(context.env.incoming.socket.remoteAddress ?? '')
}
