import { createRequire } from 'node:module'
import { pathToFileURL } from 'node:url'

const NEEDED_MAJOR = 24

/** Node 24 comes as a package, so that a system Node 20 is enough. */
function packagedNode() {
  const { platform, arch } = process
  const name =
    platform === 'win32'
      ? 'win-x64'
      : platform === 'darwin' && arch === 'arm64'
        ? 'bin-darwin-arm64'
        : `${platform}-${arch}`
  try {
    return createRequire(import.meta.url).resolve(`node-${name}/bin/node${platform === 'win32' ? '.exe' : ''}`)
  } catch {
    console.error(
      `antiphon: Node ${NEEDED_MAJOR} is not packaged for this machine. Install it, or reinstall with optional dependencies.`,
    )
    return process.exit(1)
  }
}

/** Runs a script with this process's arguments: here if this Node will do, and in a child if not. */
export async function runOnModernNode(script) {
  if (Number.parseInt(process.versions.node) >= NEEDED_MAJOR) return void (await import(pathToFileURL(script).href))
  const { spawn } = await import('node:child_process')
  // The channel carries nothing: its closing tells the child that we were killed.
  const child = spawn(packagedNode(), [script, ...process.argv.slice(2)], {
    stdio: ['inherit', 'inherit', 'inherit', 'ipc'],
  })
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => child.kill(signal))
  child.on('exit', (status) => process.exit(status ?? 1))
}
