import { fork } from 'node:child_process'
import path from 'node:path'
import type { Launcher } from './protocol.ts'

export function engineFile(dist: string, name: string): string {
  return path.join(dist, 'engines', `${name}.cjs`)
}

export function engineEnvironment(): NodeJS.ProcessEnv {
  return { ...process.env, NODE_USE_ENV_PROXY: '1' }
}

/** Audio libraries chatter on both streams, so engines are heard only on request. */
export function engineOutput(): 'inherit' | 'ignore' {
  return process.env.ANTIPHON_DEBUG ? 'inherit' : 'ignore'
}

export function forkLauncher(dist: string, execPath = process.execPath): Launcher {
  return (name, listeners) => {
    const child = fork(engineFile(dist, name), {
      execPath,
      // An engine's objects are few and brief, and room for more would only stay resident.
      execArgv: ['--max-semi-space-size=2'],
      env: engineEnvironment(),
      serialization: 'advanced',
      stdio: ['ignore', 'ignore', engineOutput(), 'ipc'],
    })
    child.on('message', (reply) => listeners.onReply(reply as never))
    child.on('error', (error) => listeners.onExit(error.message))
    child.on('exit', (code, signal) => listeners.onExit(signal ?? `status ${code}`))
    return { pid: child.pid, send: (request) => child.send(request, () => {}), kill: () => child.kill('SIGKILL') }
  }
}
