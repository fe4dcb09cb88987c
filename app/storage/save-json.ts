import { writeFile } from 'node:fs/promises'
import { writeWhole } from './files.ts'
import type { MediaLinks } from './media-links.ts'

/** To the caller's path; without one, to the scratch folder, with a link to it. */
export async function saveJson(
  links: MediaLinks,
  path: string | undefined,
  value: object,
): Promise<{ url: string | null }> {
  const link = links.scratch('json')
  await writeWhole(path ?? link.path, (temporary) => writeFile(temporary, `${JSON.stringify(value, null, 2)}\n`))
  return { url: path ? null : link.url }
}
