import { ORPCError } from '@orpc/client'
import type { Context } from 'hono'
import type * as z from 'zod'
import { t } from '../contract/messages.ts'
import type { Core } from '../core.ts'
import { readForm, readJson, saveBody, type Upload } from './bodies.ts'
import type { Failure } from './failures.ts'
import { hasToken, needsToken, type Env } from './guards.ts'
import type { Load } from './traffic.ts'

/** A request to one of the compatible APIs. */
export interface Call {
  core: Core
  context: Context<Env>
  /** Ends when the client has its answer, or has left. */
  signal: AbortSignal
  isOwner: boolean
  param: (name: string) => string
  /** Takes a place until the request ends, or refuses it. */
  hold: (load: Load) => void
  requireOwner: () => void
  query: <T>(schema: z.ZodType<T>) => T
  json: <T>(schema: z.ZodType<T>) => Promise<T>
  form: <T>(schema: z.ZodType<T>, limit?: number) => Promise<T & { file: Upload }>
  /** The whole body as a file. */
  upload: () => Promise<Upload>
}

/** By method and path. What is not a Response is sent as JSON. */
export type Routes = Record<`${'GET' | 'POST' | 'PUT' | 'DELETE'} /${string}`, (call: Call) => unknown>

export interface Api {
  /** The paths whose errors take its shape. */
  paths: RegExp
  refusal: (failure: Failure) => { body: object; status?: number; headers?: Record<string, string> }
  routes: Routes
}

export function parsed<T>(schema: z.ZodType<T>, value: unknown, place: 'body' | 'query' = 'body'): T {
  const { data, error } = schema.safeParse(value)
  if (!error) return data
  const issues = error.issues.map(({ code, path, message }) => ({ code, path, message, place }))
  const { path, message } = issues[0]!
  throw new ORPCError('BAD_REQUEST', {
    message: path.length > 0 ? `${path.join('.')}: ${message}` : message,
    data: { issues },
  })
}

export function callOf(context: Context<Env>): Call {
  const { incoming } = context.env
  const { core, ended: signal } = context.var
  const isOwner = hasToken(context, core.owner.token)
  const own = new Set<Load>()
  const hold = (load: Load): void => {
    signal.throwIfAborted()
    if (!own.has(load)) core.owner.traffic.hold(load, signal)
    own.add(load)
  }
  return {
    core,
    context,
    signal,
    isOwner,
    hold,
    param: (name) => context.req.param(name) ?? '',
    requireOwner() {
      if (!isOwner) throw needsToken()
    },
    query: (schema) => parsed(schema, context.req.query(), 'query'),
    json: async (schema) => parsed(schema, await readJson(incoming)),
    async form(schema, limit) {
      hold('work')
      const { fields, file } = await readForm(incoming, core.links, signal, limit)
      if (file) return { ...parsed(schema, fields), file }
      throw new ORPCError('BAD_REQUEST', {
        message: t('api.needsFile'),
        data: { issues: [{ code: 'missing', path: ['file'], message: t('api.needsFile'), place: 'body' }] },
      })
    },
    async upload() {
      hold('work')
      return saveBody(incoming, core.links, signal)
    },
  }
}
