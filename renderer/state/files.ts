import { isMediaName } from '../../app/contract/format.ts'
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

async function mediaIn(entry: FileSystemEntry): Promise<File[]> {
  if (entry.isFile)
    return isMediaName(entry.name)
      ? [await new Promise((...settle) => (entry as FileSystemFileEntry).file(...settle))]
      : []
  const reader = (entry as FileSystemDirectoryEntry).createReader()
  const files: File[] = []
  for (
    let batch;
    (batch = await new Promise<FileSystemEntry[]>((...settle) => reader.readEntries(...settle))).length > 0;
  )
    for (const inner of batch) files.push(...(await mediaIn(inner)))
  return files
}

/** The files that were dropped, and the recordings in any folders. Call it while the drop is being handled. */
export async function droppedFiles({ items }: DataTransfer): Promise<File[]> {
  const found = [...items].map((item) => {
    const [entry, file] = [item.webkitGetAsEntry(), item.getAsFile()]
    return entry?.isDirectory ? mediaIn(entry) : Promise.resolve(file ? [file] : [])
  })
  return (await Promise.all(found)).flat()
}
