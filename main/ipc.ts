import { RPCHandler } from '@orpc/server/message-port'
import { ipcMain } from 'electron'
import { CONNECT } from '../app/contract/bridge.ts'
import type { Host } from '../app/host.ts'
import { router } from '../app/router.ts'

/** The one door from windows to the core. Only the top frame of our own pages may pass. */
export function openIpcDoor({ core, origin }: Host): void {
  const handler = new RPCHandler(router)
  ipcMain.on(CONNECT, ({ senderFrame, ports: [port] }) => {
    if (!port || !senderFrame || senderFrame.parent || new URL(senderFrame.url).origin !== origin) return
    handler.upgrade(port, { context: { core } })
    port.start()
  })
}
