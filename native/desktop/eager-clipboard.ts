import { setTimeout as sleep } from 'node:timers/promises'
import type { Clipboard } from './desktop.ts'

/** These systems do not say when the text is read, so a busy program gets this long. */
const RESTORE_AFTER_MS = 1000

type Maybe<T> = T | Promise<T>

export interface Pasteboard<Contents> {
  read(): Maybe<Contents>
  write(contents: Contents): Maybe<void>
  /** `transient` asks clipboard managers not to keep the text. */
  ofText(text: string, transient: boolean): Contents
  textOf(contents: Contents): string
  /** Differs whenever anyone has written. */
  stamp(): Maybe<unknown>
}

/** The clipboard of macOS, Windows and Wayland, where something else holds the data. */
export function eagerClipboard<Contents>(board: Pasteboard<Contents>, restoreAfterMs = RESTORE_AFTER_MS): Clipboard {
  return {
    async lend(text) {
      const saved = await board.read()
      await board.write(board.ofText(text, true))
      const ours = await board.stamp()
      return {
        taken: async () => true,
        async giveBack() {
          await sleep(restoreAfterMs)
          if ((await board.stamp()) === ours) await board.write(saved)
        },
      }
    },
    copy: async (text) => board.write(board.ofText(text, false)),
    text: async () => board.textOf(await board.read()),
  }
}
