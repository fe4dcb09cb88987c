import os from 'node:os'
import { ORPCError } from '@orpc/client'
import { describe } from '../contract/errors.ts'
import type { Folders } from '../storage/folders.ts'

export interface Failure {
  status: number
  code: string
  message: string
  /** In seconds. */
  retryAfter?: number
  issues?: { code: string; path: PropertyKey[]; message: string; place: string }[]
}

/** A message that may be shown to someone who is not the owner. */
export function withoutPaths(message: string, { data, models }: Folders): string {
  const known = [data, models, os.homedir(), os.tmpdir()].filter(({ length }) => length > 1)
  return known
    .reduce((text, folder) => text.replaceAll(folder, '/a/b'), message)
    .replace(/(?<![\w:/])(?:[a-z]:)?(?:[/\\][^\s/\\"':]+){2,}/gi, '…')
}

export function failureOf(error: unknown, folders: Folders): Failure {
  return error instanceof ORPCError && error.status !== 500
    ? {
        ...(error.data as object),
        status: error.status,
        code: error.code,
        message: error.status === 422 ? withoutPaths(error.message, folders) : error.message,
      }
    : { status: 500, code: 'INTERNAL_SERVER_ERROR', message: withoutPaths(describe(error), folders) }
}
