import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { buffer } from 'node:stream/consumers'

const TIMEOUT_MS = 3000

interface Running {
  input?: string | Buffer
  timeoutMs?: number
  /** It leaves a child behind that would hold our pipes open. */
  lingers?: boolean
}

/** A system tool's output. There is no shell, and every run has a time limit. */
export async function run(
  [command = '', ...args]: string[],
  { input, timeoutMs = TIMEOUT_MS, lingers }: Running = {},
): Promise<Buffer> {
  const child = spawn(command, args, {
    stdio: ['pipe', lingers ? 'ignore' : 'pipe', 'ignore'],
    env: { ...process.env, LC_ALL: 'C.UTF-8' },
    timeout: timeoutMs,
    killSignal: 'SIGKILL',
    windowsHide: true,
  })
  child.stdin?.on('error', () => {}).end(input)
  const [output, [status]] = await Promise.all([
    child.stdout ? buffer(child.stdout) : Buffer.alloc(0),
    once(child, 'exit').catch(() => Promise.reject(new Error(`${command} is not installed`))),
  ])
  if (status !== 0) throw new Error(`${command} ${status === null ? 'did not answer' : 'failed'}`)
  return output
}

export function succeeds(attempt: Promise<unknown>): Promise<boolean> {
  return attempt.then(
    () => true,
    () => false,
  )
}
