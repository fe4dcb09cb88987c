import { t } from '../../app/contract/messages.ts'
import { client } from './client.ts'
import { store } from './store.ts'

const REPORT_MS = 40

interface Playing {
  from?: number
  /** A voice's own output. Without one, the output in Settings is used. */
  device?: string | null
  signal: AbortSignal
  onPosition?: (seconds: number) => void
}

let current = new AbortController()

function inPage(audioUrl: string, { from = 0, signal, onPosition }: Playing): Promise<void> {
  const audio = Object.assign(new Audio(audioUrl), { currentTime: from })
  const timer = setInterval(() => onPosition?.(audio.currentTime), REPORT_MS)
  signal.addEventListener('abort', () => audio.pause())
  return new Promise<void>((resolve, reject) => {
    audio.onpause = () => resolve()
    audio.onerror = () => reject(new Error(t('player.failed')))
    audio.play().catch(() => (signal.aborted ? resolve() : reject(new Error(t('player.failed')))))
  }).finally(() => clearInterval(timer))
}

/** Stops both the page's sound and the core's. */
export function silenceAll(): Promise<void> {
  current.abort()
  return client.media.stop()
}

/** Ends any other sound, and resolves when this one ends. A page cannot name a device, so the core plays on those. */
export async function playSound(audioUrl: string, playing: Playing): Promise<void> {
  current.abort()
  const own = (current = new AbortController())
  const { signal } = own
  playing.signal.addEventListener('abort', () => own.abort())
  const { settings, isPlaying } = store.getState().live
  const device = playing.device ?? settings.output
  if (device === null) {
    if (isPlaying) await client.media.stop()
    return signal.aborted ? undefined : inPage(audioUrl, { ...playing, signal })
  }
  try {
    for await (const position of await client.media.play({ audioUrl, from: playing.from ?? 0, device }, { signal }))
      playing.onPosition?.(position)
  } catch (error) {
    if (!signal.aborted) throw error
  }
}
