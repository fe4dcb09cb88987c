import { ORPCError } from '@orpc/client'

export function notFound(message: string): Error {
  return new ORPCError('NOT_FOUND', { message })
}

export function badRequest(message: string): Error {
  return new ORPCError('BAD_REQUEST', { message })
}

export function conflict(message: string): Error {
  return new ORPCError('CONFLICT', { message })
}

export function forbidden(message: string): Error {
  return new ORPCError('FORBIDDEN', { message })
}

export function tooMany(message: string, retryAfter: number): Error {
  return new ORPCError('TOO_MANY_REQUESTS', { message, data: { retryAfter } })
}

const SYSTEM_CAUSES: Record<string, string> = {
  ENOSPC: 'The disk is full. Free some space and try again.',
  SQLITE_FULL: 'The disk is full. Free some space and try again.',
  EACCES: 'Permission denied. Choose another place, or change its permissions.',
  EPERM: 'Permission denied. Choose another place, or change its permissions.',
  EROFS: 'The disk is read-only. Choose another place.',
  ENOENT: 'No such file or folder. Check the path.',
  ENOTDIR: 'Part of the path is a file. Check the path.',
  EISDIR: 'This is a folder. Name a file.',
}

/** One line that a person can act on. */
export function describe(error: unknown): string {
  if (!(error instanceof Error)) return String(error)
  const { code = '', path } = error as { code?: string; path?: string }
  const cause = SYSTEM_CAUSES[code]
  return (cause ? `${path ? `${path}: ` : ''}${cause}` : error.message).replace(/\s*\n\s*/g, ' ')
}
