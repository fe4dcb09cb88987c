// Has electron-builder pack the app around the test runtime, and launches the result.
import { execFileSync } from 'node:child_process'
import { cpSync, globSync, rmSync } from 'node:fs'
import path from 'node:path'
import { VirtualDesktop } from './desktop/virtual-desktop.ts'
import { TEST_ELECTRON } from './product.ts'

const [RUNTIME, PACKED] = ['release/runtime', 'release/linux-unpacked']
const home = path.dirname(TEST_ELECTRON)
const run = (args: string[], env = process.env): unknown =>
  execFileSync(process.execPath, args, { env, stdio: 'inherit' })

cpSync(home, RUNTIME, { recursive: true, filter: (file) => !file.endsWith('resources/app') })
run(['scripts/package.ts', '--dir', `-c.electronDist=${RUNTIME}`, '-c.electronVersion=25.1.1'])
// That runtime needs the build that is made for it, and libsql. All else is as it was packed.
for (const file of globSync('dist/{main.cjs,engines/*.cjs}'))
  cpSync(path.join(home, 'resources/app', file), path.join(PACKED, 'resources/app', file))
for (const folder of globSync('node_modules/{libsql,@libsql,@neon-rs,detect-libc}'))
  cpSync(folder, path.join(PACKED, 'resources/app', folder), { recursive: true })

// Away from here, so that it cannot find a package that it lacks in ours.
const desktop = await VirtualDesktop.start()
try {
  cpSync(PACKED, path.join(desktop.folder, 'packed'), { recursive: true })
  run(['e2e/launch.ts', path.join(desktop.folder, 'packed/antiphon')], desktop.env)
} finally {
  await desktop.stop()
  for (const folder of [RUNTIME, PACKED]) rmSync(folder, { recursive: true })
}
