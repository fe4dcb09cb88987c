// The one part of set-up that runs before any package is installed, on whatever Node the system has.
import { spawnSync } from 'node:child_process'
import { statSync } from 'node:fs'
import { fileURLToPath } from 'node:url'
import { runOnModernNode } from '../bin/modern-node.js'

process.chdir(fileURLToPath(new URL('..', import.meta.url)))
const changedAt = (file) => statSync(file, { throwIfNoEntry: false })?.mtimeMs ?? 0

if (changedAt('node_modules/.package-lock.json') < changedAt('package-lock.json')) {
  console.error('Installing packages…')
  // npm puts our own Node first on the path, and is about to delete it.
  const PATH = process.env.PATH.split(/(?<=[:;])/)
    .filter((folder) => !/node_modules.\.bin/.test(folder))
    .join('')
  const options = { stdio: ['ignore', 2, 2], shell: true, env: { ...process.env, PATH } }
  // In a global install from git, npm's settings reach us through the environment.
  const flags = '--global=false --prefix=. --ignore-scripts --include=dev --include=optional --no-audit --no-fund'
  if (spawnSync(`npm ci ${flags}`, options).status !== 0) {
    console.error('The packages could not be installed. Check the connection to your npm registry, and run this again.')
    process.exit(1)
  }
}
await runOnModernNode(fileURLToPath(new URL('setup.ts', import.meta.url)))
