import { uIOhook, UiohookKey } from 'uiohook-napi'
import type { KeyEvent } from './desktop.ts'

function domCode(name: string): string {
  if (/^[A-Z]$/.test(name)) return `Key${name}`
  if (/^\d$/.test(name)) return `Digit${name}`
  return name.replace(/^(Ctrl|Alt|Shift|Meta)$/, '$1Left').replace('Ctrl', 'Control')
}

const CODES = new Map<number, string>(Object.entries(UiohookKey).map(([name, number]) => [number, domCode(name)]))

/** Returns the way to stop listening. */
export function listenToKeys(listener: (event: KeyEvent) => void): () => void {
  uIOhook.on('keydown', ({ keycode }) => listener({ code: CODES.get(keycode) ?? 'Unidentified', down: true }))
  uIOhook.on('keyup', ({ keycode }) => listener({ code: CODES.get(keycode) ?? 'Unidentified', down: false }))
  uIOhook.start()
  return () => {
    uIOhook.removeAllListeners()
    uIOhook.stop()
  }
}
