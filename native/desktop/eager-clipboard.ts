import { setTimeout as sleep } from 'node:timers/promises'
import type { Clipboard } from './desktop.ts'

/** These systems do not say when the text is read, so a busy program gets this long. */
const RESTORE_AFTER_MS = 1000

export interface Pasteboard<Contents> {
  read(): Contents
  write(contents: Contents): void
  /** `transient` asks clipboard managers not to keep the text. */
  ofText(text: string, transient: boolean): Contents
  /** Goes up whenever anyone writes. */
  changeCount(): number
}

/** The clipboard of macOS and Windows, where the system holds the data. */
export function eagerClipboard<Contents>(board: Pasteboard<Contents>, restoreAfterMs = RESTORE_AFTER_MS): Clipboard {
  return {
    async lend(text) {
      const saved = board.read()
      board.write(board.ofText(text, true))
      const ours = board.changeCount()
      return {
        taken: async () => true,
        async giveBack() {
          await sleep(restoreAfterMs)
          if (board.changeCount() === ours) board.write(saved)
        },
      }
    },
    async copy(text) {
      board.write(board.ofText(text, false))
    },
  }
}
