import { client } from './client.ts'

/** A page cannot name a file's path, so the core is sent a copy. */
export async function upload(file: File, signal: AbortSignal): Promise<{ path: string; name: string }> {
  const { url, path } = await client.media.upload()
  const response = await fetch(url, { method: 'PUT', body: file, signal })
  if (!response.ok) throw new Error((await response.json()).message)
  return { path, name: file.name }
}

export function download({ url }: { url: string | null }, name: string): void {
  Object.assign(document.createElement('a'), { href: url, download: name }).click()
}
