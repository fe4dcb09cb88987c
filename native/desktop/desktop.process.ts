import { once } from 'node:events'
import type { Job } from '../process/protocol.ts'
import { serve } from '../process/serve.ts'
import { deliver, type Delivery } from './deliver.ts'
import type { Desktop, KeyEvent, Target } from './desktop.ts'

/** The hook reports our own paste chord within this time. */
const ECHO_MS = 100

async function connect(): Promise<Desktop> {
  if (process.platform === 'darwin') return (await import('./macos.ts')).macDesktop()
  if (process.platform === 'win32') return (await import('./windows.ts')).windowsDesktop()
  return (await import('./x11/desktop.ts')).x11Desktop()
}

async function load(): Promise<{ desktop: Desktop } & typeof import('./keys.ts') & typeof import('./nut.ts')> {
  // In this order: without a display, the two addons crash where `connect` gives a reason.
  return { desktop: await connect(), ...(await import('./keys.ts')), ...(await import('./nut.ts')) }
}

let loading: ReturnType<typeof load> | undefined
const system = (): ReturnType<typeof load> => (loading ??= load())
let clipboardFree: Promise<unknown> = Promise.resolve()
let pastedAt = 0

async function check(): Promise<void> {
  const refusal = (await system()).desktop.refusal?.()
  if (refusal) throw new Error(refusal)
}

const service = {
  check,

  /** Reports `listening`, then every key, until cancelled. */
  async keys(_: undefined, job: Job<KeyEvent | 'listening'>): Promise<void> {
    await check()
    const { desktop, listenToKeys } = await system()
    const stop = listenToKeys((event) => {
      const isEcho = event.down && Date.now() - pastedAt < ECHO_MS && desktop.pasteChord.codes.includes(event.code)
      if (!isEcho) void job.emit(event)
    })
    void job.emit('listening')
    if (!job.signal.aborted) await once(job.signal, 'abort')
    stop()
  },

  async focused(): Promise<Target | undefined> {
    return (await system()).desktop.focus.current()
  },

  /** Resolves once the last paste has given the clipboard back. */
  async settled(): Promise<void> {
    await clipboardFree
  },

  /** `lift` names modifiers that are still held and would change the chord. */
  async paste({ text, target, lift }: { text: string; target?: Target; lift: string[] }): Promise<Delivery> {
    const { desktop, liftKey, nut } = await system()
    await clipboardFree
    const { delivery, restored } = await deliver(desktop, text, target, () => {
      for (const code of lift) liftKey(code)
      pastedAt = Date.now()
      nut.keyTap(desktop.pasteChord.key, desktop.pasteChord.modifier)
    })
    clipboardFree = restored?.catch(() => {}) ?? clipboardFree
    return delivery
  },
}

export type DesktopService = typeof service
serve(service)
