import x11 from 'x11'
import type { Desktop, Focus } from '../desktop.ts'
import { x11Clipboard } from './clipboard.ts'
import { CLIENT_MESSAGE, Connection, words } from './connection.ts'
import { x11Typing } from './typing.ts'

/** Window managers grant a pager's request for focus without their guard against stealing it. */
const FROM_PAGER = 2
const POINTER_ROOT = 1

async function x11Focus(x: Connection): Promise<Focus> {
  const activeWindow = await x.atom('_NET_ACTIVE_WINDOW')
  const windowClass = await x.atom('WM_CLASS')
  return {
    async current() {
      const active = await x.property(x.root, activeWindow)
      const id = active?.data.length ? active.data.readUInt32LE() : await x.inputFocus()
      if (id <= POINTER_ROOT) return undefined
      const names = (await x.property(id, windowClass))?.data.toString().split('\0')
      return { id, app: names?.[1] || null }
    },
    async raise({ id }) {
      const mask = x11.eventMask.SubstructureNotify | x11.eventMask.SubstructureRedirect
      x.client.SendEvent(x.root, 0, mask, words(CLIENT_MESSAGE, id, activeWindow, FROM_PAGER, 0, 0, 0, 0))
    },
  }
}

export async function x11Desktop(): Promise<Desktop> {
  const x = await Connection.open()
  const { hookedKeys } = await import('../hook.ts')
  return {
    ...(await x11Clipboard(x)),
    focus: await x11Focus(x),
    keys: hookedKeys(await x11Typing(x), () => x.isAnyKeyDown()),
  }
}
