import { existsSync, globSync, readdirSync, readFileSync, writeFileSync } from 'node:fs'
import path from 'node:path'
import lock from '../package-lock.json' with { type: 'json' }

const RULE = `\n\n${'='.repeat(80)}\n`
const read = (file: string): string => readFileSync(file, 'utf8').trim()

function noticeOf(folder: string): string {
  const { name, version, license = 'no licence stated' } = JSON.parse(read(path.join(folder, 'package.json')))
  const files = readdirSync(folder, { withFileTypes: true }).filter(
    (entry) => entry.isFile() && /^(licen[cs]e|copying|notice)/i.test(entry.name),
  )
  return [`${name} ${version} (${license})`, ...files.map((file) => read(path.join(folder, file.name)))].join('\n\n')
}

/** Our summary, then the licence of each package that is in a bundle or is installed beside them. */
export function writeNotices(bundled: string[], file: string): void {
  const installed = Object.entries(lock.packages).flatMap(([folder, entry]) =>
    folder && !('dev' in entry) && existsSync(folder) ? [folder] : [],
  )
  const inBundles = bundled.flatMap((input) => /.*node_modules\/(@[^/]+\/)?[^/]+/.exec(input)?.[0] ?? [])
  const packages = [...new Set([...installed, ...inBundles].map(noticeOf))].sort()
  writeFileSync(
    file,
    [...['licences/README.md', 'LICENSE', ...globSync('licences/*.txt')].map(read), ...packages].join(RULE),
  )
}
