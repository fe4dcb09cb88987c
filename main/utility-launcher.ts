import { spawnSync } from 'node:child_process'
import path from 'node:path'
import { utilityProcess } from 'electron'
import { engineEnvironment, engineFile, engineOutput } from '../native/process/fork.ts'
import type { Launcher } from '../native/process/protocol.ts'

export function utilityLauncher(dist: string): Launcher {
  return (name, listeners) => {
    const child = utilityProcess.fork(engineFile(dist, name), [], {
      serviceName: `Antiphon ${name}`,
      env: engineEnvironment(),
      stdio: engineOutput(),
    })
    child.on('message', (reply) => listeners.onReply(reply))
    child.on('exit', (status) => listeners.onExit(`status ${status}`))
    return {
      get pid() {
        return child.pid
      },
      send: (request) => child.postMessage(request),
      kill: () => void child.kill(),
    }
  }
}

/** Returns its status. It blocks, since Chromium would go on to look for a display. */
export function runCommand(dist: string, words: string[], node = process.execPath): number {
  const env = { ...process.env, ELECTRON_RUN_AS_NODE: '1' }
  return spawnSync(node, [path.join(dist, 'cli/index.js'), ...words], { env, stdio: 'inherit' }).status ?? 1
}
