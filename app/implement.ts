import { implement, ORPCError, ValidationError } from '@orpc/server'
import { contract } from './contract/contract.ts'
import { badRequest, describe } from './contract/errors.ts'
import type { Core } from './core.ts'

/** Only the owner can call, so every failure may be told as it is, in one line. */
function explained(error: unknown): Error {
  if (!(error instanceof ORPCError))
    return new ORPCError('INTERNAL_SERVER_ERROR', { message: describe(error), cause: error })
  if (error.code !== 'BAD_REQUEST' || !(error.cause instanceof ValidationError)) return error
  const [issue] = error.cause.issues
  const field = issue?.path?.map((part) => String(typeof part === 'object' ? part.key : part)).join('.')
  return badRequest(field ? `${field}: ${issue?.message}` : (issue?.message ?? error.message))
}

async function* explaining<T>(stream: AsyncIterable<T>): AsyncGenerator<T> {
  try {
    yield* stream
  } catch (error) {
    throw explained(error)
  }
}

/** The builder that every feature's routes start from. */
export const api = implement(contract)
  .$context<{ core: Core }>()
  .use(async ({ next }, _input, replace) => {
    try {
      const result = await next()
      const output: unknown = result.output
      const isStream = typeof output === 'object' && output !== null && Symbol.asyncIterator in output
      return isStream ? await replace(explaining(output as AsyncIterable<unknown>) as never) : result
    } catch (error) {
      throw explained(error)
    }
  })

/** For calls made without a signal of their own. */
export const NEVER = new AbortController().signal
