import { createHmac } from 'node:crypto'
import { isIP } from 'node:net'
import os from 'node:os'
import type { HttpBindings } from '@hono/node-server'
import { ORPCError } from '@orpc/client'
import type { Context, MiddlewareHandler } from 'hono'
import { forbidden } from '../contract/errors.ts'
import { t } from '../contract/messages.ts'
import type { Core } from '../core.ts'
import { sameSecret } from '../storage/media-links.ts'
import { requireScope } from '../team/access.ts'
import { admit } from '../team/allowance.ts'
import type { Bearer } from '../team/team.ts'

export type Env = {
  Bindings: HttpBindings
  /** The core is the caller's own. `ended` is when they have their answer, or have left. */
  Variables: { core: Core; ended: AbortSignal; bearer: Bearer | undefined }
}

function isLoopback(address: string): boolean {
  return /^(localhost|(::ffff:)?127(\.\d{1,3}){3}|::1|\[::1\])$/i.test(address)
}

export const isEncrypted = ({ env }: Context<Env>): boolean => 'encrypted' in env.incoming.socket

/** A rebinding attack needs a name of its own, so plain addresses are safe wherever we are bound. */
function isOurName(name: string, boundTo: string): boolean {
  if (isLoopback(name)) return true
  if (isLoopback(boundTo)) return false
  const machine = os.hostname().toLowerCase()
  return isIP(name.replace(/^\[|\]$/g, '')) > 0 || [boundTo.toLowerCase(), machine, `${machine}.local`].includes(name)
}

/** Refuses what a web page from elsewhere could make a browser send. */
export function checkHostAndOrigin(
  { host: boundTo, url }: { host: string; url?: URL },
  isInvited: (context: Context<Env>) => boolean = () => false,
): MiddlewareHandler<Env> {
  return async (context, next) => {
    const { env, req } = context
    const host = env.incoming.headers.host?.toLowerCase() ?? ''
    const name = host.replace(/:\d+$/, '')
    if (name !== url?.hostname && !isOurName(name, boundTo)) throw forbidden(t('server.foreignHost'))
    if (isInvited(context)) return next()
    const origin = req.header('origin')
    // An audio or image element sends no origin; a link that is followed shows its page nothing.
    const isEmbedded = req.header('sec-fetch-site')?.endsWith('-site') && req.header('sec-fetch-dest') !== 'document'
    const ours = [`${isEncrypted(context) ? 'https' : 'http'}://${host}`, url?.origin]
    if (isEmbedded || (origin !== undefined && !ours.includes(origin.toLowerCase())))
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

export function isGrant(given: string, token: string): boolean {
  const until = Number.parseInt(given)
  return until > Date.now() && sameSecret(given, grant(token, until))
}

/** A grant opens Deepgram's WebSockets, and nothing else. */
export function hasGrant(context: Context<Env>, token: string): boolean {
  const { path, method } = context.req
  return method === 'GET' && /^\/v1\/(listen|speak|agent\/converse)$/.test(path) && isGrant(tokenIn(context), token)
}

export const needsToken = (): Error => new ORPCError('UNAUTHORIZED', { message: t('server.needsToken') })

/** Lets in the owner, a member whose token has the scope for this route, and whoever else `isLetIn`. */
export function guard(
  route: string,
  isLetIn: (context: Context<Env>) => boolean = () => false,
): MiddlewareHandler<Env> {
  return async (context, next) => {
    const { core, bearer } = context.var
    if (bearer) requireScope(route, bearer.scopes)
    else if (!isLetIn(context) && !hasToken(context, core.token)) throw needsToken()
    return next()
  }
}

/** What a proxy passes on comes from this machine only in seeming. */
export function comesFromThisMachine({ env, req }: Context<Env>): boolean {
  const isPassedOn = ['forwarded', 'x-forwarded-for', 'x-real-ip'].some((name) => req.header(name))
  return !isPassedOn && isLoopback(env.incoming.socket.remoteAddress ?? '')
}

/** Finds whose call it is, and counts it against a member's limits. */
export function identify(owner: Core): MiddlewareHandler<Env> {
  return async (context, next) => {
    const { incoming, outgoing } = context.env
    const ended = new AbortController()
    // A WebSocket has no response of its own.
    ;(outgoing ?? incoming.socket).once('close', () => ended.abort())
    const bearer = owner.team.size > 0 ? owner.team.bearerOf(tokenIn(context)) : undefined
    context.set('ended', ended.signal)
    context.set('bearer', bearer)
    context.set('core', bearer?.core ?? owner)
    if (bearer) {
      admit(bearer.account, ended.signal)
      owner.team.revoked.subscribe((token) => token === bearer.token && incoming.socket.destroy(), ended.signal)
    }
    return next()
  }
}
