import { uIOhook, UiohookKey } from 'uiohook-napi'
import type { KeyEvent } from './desktop.ts'

function domCode(name: string): string {
  if (/^[A-Z]$/.test(name)) return `Key${name}`
  if (/^\d$/.test(name)) return `Digit${name}`
  return name.replace(/^(Ctrl|Alt|Shift|Meta)$/, '$1Left').replace('Ctrl', 'Control')
}

const NUMBERS = new Map<string, number>(Object.entries(UiohookKey).map(([name, number]) => [domCode(name), number]))
const CODES = new Map([...NUMBERS].map(([code, number]) => [number, code]))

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

export function liftKey(code: string): void {
  const number = NUMBERS.get(code)
  if (number !== undefined) uIOhook.keyToggle(number, 'up')
}
