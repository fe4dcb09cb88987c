import { setTimeout as sleep } from 'node:timers/promises'
import { promisify } from 'node:util'
import x11, { type Keyboard, type Test } from 'x11'
import type { Keys } from '../desktop.ts'
import { CLIENT_MESSAGE, words, type Connection } from './connection.ts'

const SHIFT_L = 0xffe1
const CAPS_LOCK = 2
/** For a program that does not answer pings, to read its keys before they are given new meanings. */
const BLIND_WAIT_MS = 150
const PING_TIMEOUT_MS = 5000

/** Layouts name most letters outside Latin-1 by older numbers than their Unicode ones. */
const OLDER = new Map(
  Object.values(x11.keySyms).map((keysym) => [/^\((.)\)/u.exec(keysym.description ?? '')?.[1], keysym.code]),
)

function keysymOf(character: string): number {
  const point = character.codePointAt(0)!
  return point < 0x100 ? point : (OLDER.get(character) ?? 0x1000000 + point)
}

/**
 * A character that the layout has is typed with its real key, as remote desktops need. Any other is
 * put on an unused key for the moment, as many at a time as there are such keys.
 */
export async function x11Typing(x: Connection): Promise<Keys['type']> {
  const { client } = x
  const [test, keyboard] = [await x.extension<Test>('xtest'), await x.extension<Keyboard>('xkb')]
  const [protocols, ping] = [await x.atom('WM_PROTOCOLS'), await x.atom('_NET_WM_PING')]

  /** A program answers a ping only after the keys that came before it. */
  async function caughtUp(window: number): Promise<void> {
    const known = (await x.property(window, protocols))?.data ?? Buffer.alloc(0)
    if (!new Uint32Array(Uint8Array.from(known).buffer).includes(ping)) return sleep(BLIND_WAIT_MS)
    client.ChangeWindowAttributes(x.root, { eventMask: x11.eventMask.SubstructureNotify })
    const answered = x.next(
      (event) => event.name === 'ClientMessage' && event.data[0] === ping && event.data[2] === window,
      PING_TIMEOUT_MS,
    )
    client.SendEvent(window, 0, 0, words(CLIENT_MESSAGE, window, protocols, ping, 0, window, 0, 0))
    await answered
    client.ChangeWindowAttributes(x.root, { eventMask: 0 })
  }

  return async (text, target) => {
    const [first, last] = x.keycodes
    const rows = await promisify(client.GetKeyboardMapping).call(client, first, last - first + 1)
    const spare = rows.flatMap((row, index) =>
      index > 0 && row.every((keysym) => keysym === 0) ? [first + index] : [],
    )
    const shift = first + rows.findIndex(([keysym]) => keysym === SHIFT_L)
    /** Levels are plain and shifted, in the first layout and then in the second. */
    const onLayout = (keysym: number): [keycode: number, level: number] | undefined => {
      // Keys past the main block are the keypad's and others', which depend on Num Lock.
      const level = [0, 1, 2, 3].find((each) => rows.slice(0, 66 - first).some((row) => row[each] === keysym))
      return level === undefined ? undefined : [first + rows.findIndex((row) => row[level] === keysym), level]
    }
    const key = (keycode: number, down: boolean): void =>
      test.FakeInput(down ? test.KeyPress : test.KeyRelease, keycode, 0, x.root, 0, 0)
    const { lockedMods, lockedGroup } = await promisify(keyboard.GetState)(keyboard.UseCoreKbd)
    const lock = (mods: number, group: number): void =>
      keyboard.LatchLockState(keyboard.UseCoreKbd, CAPS_LOCK, mods & CAPS_LOCK, true, group, 0, 0, false, 0)

    let borrowedKeys = 0
    try {
      for (let keysyms = Array.from(text, keysymOf); keysyms.length > 0;) {
        const borrowed = [...new Set(keysyms)].filter((keysym) => !onLayout(keysym)).slice(0, 2 * spare.length)
        const placeOf = (keysym: number, at = borrowed.indexOf(keysym)): ReturnType<typeof onLayout> =>
          at < 0 ? onLayout(keysym) : [spare[at >> 1]!, at & 1]
        const missing = keysyms.findIndex((keysym) => !placeOf(keysym))
        if (missing === 0) throw new Error('The keyboard layout has no free key to type this with.')
        const used = spare.slice(0, Math.ceil(borrowed.length / 2))
        used.forEach((keycode, at) =>
          client.ChangeKeyboardMapping(keycode, 2, [borrowed[2 * at]!, borrowed[2 * at + 1] ?? borrowed[2 * at]!]),
        )
        if (used.length > 0) await caughtUp(target.id)
        for (const keysym of keysyms.splice(0, missing < 0 ? Infinity : missing)) {
          const [keycode, level] = placeOf(keysym)!
          lock(0, level >> 1)
          if (level & 1) key(shift, true)
          key(keycode, true)
          key(keycode, false)
          if (level & 1) key(shift, false)
          await x.inputFocus()
        }
        if (used.length > 0) await caughtUp(target.id)
        borrowedKeys = Math.max(borrowedKeys, used.length)
      }
    } finally {
      for (const keycode of spare.slice(0, borrowedKeys)) client.ChangeKeyboardMapping(keycode, 2, [0, 0])
      lock(lockedMods, lockedGroup)
      await x.inputFocus()
    }
  }
}
