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
