import { createRequire } from 'node:module'
import type * as Libnut from '@nut-tree-fork/libnut-linux'
import type { Focus } from './desktop.ts'

// nut.js's native layer alone: its wrapper adds an image library and sleeps 300 ms around each key.
export const nut: typeof Libnut = createRequire(import.meta.url)(`@nut-tree-fork/libnut-${process.platform}`)
nut.setKeyboardDelay(0)

/** Lets go of a modifier, named by its DOM code. */
export function liftKey(code: string): void {
  nut.keyToggle(
    code
      .replace(/(.+)Right/, 'right_$1')
      .replace('Left', '')
      .toLowerCase(),
    'up',
  )
}

export const nutFocus: Focus = {
  async current() {
    const id = nut.getActiveWindow()
    return id > 0 ? { id, app: null } : undefined
  },
  async raise({ id }) {
    nut.focusWindow(id)
  },
}
