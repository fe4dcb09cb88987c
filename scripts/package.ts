import { execFileSync } from 'node:child_process'
import { cpSync, existsSync, rmSync } from 'node:fs'
import path from 'node:path'
import { findFolders } from '../app/storage/folders.ts'
import { CATALOG } from '../models/catalog.ts'
import { BUNDLED } from '../models/installed.ts'
import { buildWhisperAddon, whisperAddon } from './whisper.ts'

/** Fetched when it is wanted, since it would double the packages that every start installs. */
const BUILDER = 'electron-builder@26.18.1'
/** What electron-builder.yml lays over the app. */
const STAGE = 'release/staged'
const INSIDE = ['moonshine-base', 'piper-joe']

rmSync(STAGE, { recursive: true, force: true })
for (const id of CATALOG.flatMap((entry) => (INSIDE.includes(entry.id) ? [entry.id, ...entry.needs] : [])))
  cpSync(path.join(findFolders().models, id), path.join(STAGE, BUNDLED, id), { recursive: true, dereference: true })
if (!existsSync(whisperAddon('any')) && !(await buildWhisperAddon('any')))
  throw new Error('Whisper would not compile. It needs CMake and a C++ compiler.')
cpSync(whisperAddon('any'), path.join(STAGE, 'dist/engines/whisper.node'))
execFileSync('npx', ['--yes', BUILDER, '--publish', 'never', ...process.argv.slice(2)], {
  stdio: 'inherit',
  shell: process.platform === 'win32',
})
