import { oc, type HTTPPath } from '@orpc/contract'
import * as z from 'zod'
import { AbsolutePath, Id } from './schemas.ts'

export function route(
  method: 'GET' | 'POST' | 'PUT' | 'PATCH' | 'DELETE',
  path: HTTPPath,
  summary: string,
): ReturnType<typeof oc.route> {
  return oc.route({ method, path, summary })
}

const count = z.coerce.number<number>().int().min(0)

export const ById = z.object({ id: Id })
export const Page = z.object({
  search: z.string().max(1000).optional(),
  limit: count.optional(),
  offset: count.optional(),
})

/** Without a path, the file is made in the scratch folder, and the answer links to it. */
export const ToFile = z.object({ path: AbsolutePath.optional() })
export const Link = z.object({ url: z.string().nullable() })
