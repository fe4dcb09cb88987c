import { implement, ORPCError, ValidationError } from '@orpc/server'
import type { ZodType } from 'zod'
import { API_PREFIX, contract } from './contract/contract.ts'
import { badRequest, describe } from './contract/errors.ts'
import { pathsIn } from './contract/schemas.ts'
import type { Scope } from './contract/team-contract.ts'
import type { Core } from './core.ts'
import { withoutPaths } from './server/failures.ts'
import { requireScope, requireUploads } from './team/access.ts'

/** In one line. The owner is told every failure as it is. */
function explained(error: unknown, { account, folders }: Core): Error {
  if (!(error instanceof ORPCError))
    return new ORPCError('INTERNAL_SERVER_ERROR', {
      message: account ? withoutPaths(describe(error), folders) : describe(error),
      cause: error,
    })
  if (error.code !== 'BAD_REQUEST' || !(error.cause instanceof ValidationError)) return error
  const [issue] = error.cause.issues
  const field = issue?.path?.map((part) => String(typeof part === 'object' ? part.key : part)).join('.')
  return badRequest(field ? `${field}: ${issue?.message}` : (issue?.message ?? error.message))
}

async function* explaining<T>(stream: AsyncIterable<T>, core: Core): AsyncGenerator<T> {
  try {
    yield* stream
  } catch (error) {
    throw explained(error, core)
  }
}

/** The builder that every feature's routes start from. */
export const api = implement(contract)
  .$context<{ core: Core; scopes?: Scope[] }>()
  .use(async ({ next, procedure, context: { core, scopes = [] } }, input, replace) => {
    try {
      if (core.account) {
        const { route, inputSchema } = procedure['~orpc']
        requireScope(`${route.method} ${API_PREFIX}${route.path}`, scopes)
        requireUploads(core, pathsIn(inputSchema as ZodType | undefined, input))
      }
      const result = await next()
      const output: unknown = result.output
      const isStream = typeof output === 'object' && output !== null && Symbol.asyncIterator in output
      return isStream ? await replace(explaining(output as AsyncIterable<unknown>, core) as never) : result
    } catch (error) {
      throw explained(error, core)
    }
  })

/** For calls made without a signal of their own. */
export const NEVER = new AbortController().signal
