import { spawnSync } from 'node:child_process'
import { cpSync, existsSync, writeFileSync } from 'node:fs'
import path from 'node:path'
import { findElectron } from '../app/cli/electron.ts'
import { findFolders } from '../app/storage/folders.ts'
import { CATALOG } from '../models/catalog.ts'
import { inspect } from '../models/installed.ts'
import { build, isBuilt } from './build.ts'
import { installSystemPackages } from './system-packages.ts'
import { prepareTestElectron } from './test-electron.ts'
import { buildWhisperAddon, whisperAddon } from './whisper.ts'

const WHISPER = 'dist/engines/whisper.node'
const ELECTRON_TIMEOUT_MS = 10 * 60_000

const purpose = ['tests', 'start', 'server'].find((name) => process.argv.includes(`--${name}`)) ?? 'setup'
process.channel?.unref()

if (process.argv.includes('--build')) {
  if (!isBuilt()) await build()
  process.exit()
}

/** An optional step that failed is tried again only by `npm run setup`, so that a start stays quick. */
async function optional(
  name: string,
  isDone: boolean,
  attempt: () => boolean | Promise<boolean>,
  otherwise?: string,
): Promise<void> {
  const failed = path.join('node_modules', `.antiphon-no-${name}`)
  if (isDone || (existsSync(failed) && purpose !== 'setup') || (await attempt())) return
  writeFileSync(failed, '')
  if (otherwise) console.error(otherwise)
}

function buildMicrophoneAddon(): boolean {
  console.error('Building the microphone addon…')
  // With the headers beside our own Node, the build needs no download.
  const home = path.resolve(process.execPath, '../..')
  const env = existsSync(path.join(home, 'include/node')) ? { ...process.env, npm_config_nodedir: home } : process.env
  return spawnSync('npm rebuild naudiodon2 --ignore-scripts=false', { shell: true, env }).status === 0
}

function fetchElectron(): boolean {
  console.error('Fetching Electron…')
  return (
    spawnSync(process.execPath, ['node_modules/electron/install.js'], { timeout: ELECTRON_TIMEOUT_MS }).status === 0
  )
}

function fetchStarterModels(): boolean {
  const missing = CATALOG.filter(
    ({ id, starter, forTests }) =>
      (starter || (forTests && purpose === 'tests')) && !inspect(path.join(findFolders().models, id)),
  ).map(({ id }) => id)
  return (
    missing.length === 0 ||
    spawnSync(process.execPath, ['bin/antiphon.js', 'models', 'pull', ...missing], { stdio: 'inherit' }).status === 0
  )
}

const hasPackages = installSystemPackages(purpose === 'tests')
await optional(
  'naudiodon2',
  existsSync('node_modules/naudiodon2/build/Release/naudiodon.node'),
  buildMicrophoneAddon,
  'naudiodon2 would not compile, so PvRecorder will record.',
)
if (!isBuilt()) {
  console.error('Building…')
  await build()
}
await optional(
  'whisper',
  existsSync(whisperAddon()),
  buildWhisperAddon,
  'Whisper would not compile, so recognition is English only. It needs CMake and a C++ compiler.',
)
if (existsSync(whisperAddon()) && !existsSync(WHISPER)) cpSync(whisperAddon(), WHISPER)
const hasModels = fetchStarterModels()
if (purpose === 'tests') await prepareTestElectron()
else if (purpose !== 'server')
  await optional(
    'electron',
    findElectron('.') !== undefined,
    fetchElectron,
    purpose === 'setup' ? 'Electron could not be fetched; the studio will open in a browser.' : undefined,
  )

// A start goes on regardless: the studio can import a model, and `doctor` names what is missing.
if (purpose !== 'start' && !(hasModels && (hasPackages || purpose === 'setup'))) process.exitCode = 1
