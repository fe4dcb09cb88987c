import { readdirSync, readFileSync } from 'node:fs'
import path from 'node:path'

export interface Clip {
  id: string
  file: string
  text: string
}

/** A folder of audio files, with a `transcripts.tsv` of each one's name and text. */
export function readClips(folder: string | undefined): Clip[] {
  if (!folder) throw new Error('Name a folder of clips with a transcripts.tsv.')
  const root = path.resolve(process.env.INIT_CWD ?? '', folder)
  const files = new Map(readdirSync(root).map((name) => [path.parse(name).name, path.join(root, name)]))
  return readFileSync(path.join(root, 'transcripts.tsv'), 'utf8')
    .split(/\r?\n/)
    .map((line) => line.split('\t'))
    .flatMap(([id = '', text = '']) => (files.has(id) ? [{ id, text, file: files.get(id)! }] : []))
}
