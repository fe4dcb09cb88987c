import path from 'node:path'
import { app, BrowserWindow, dialog, nativeImage } from 'electron'
import { describe } from '../app/contract/errors.ts'
import { FolderInUse, startHost } from '../app/host.ts'
import { findRunningHost } from '../app/server/running-host.ts'
import { findFolders, type Folders } from '../app/storage/folders.ts'
import { openIpcDoor } from './ipc.ts'
import { createPill } from './pill.ts'
import { showReviews } from './review.ts'
import { createTray } from './tray.ts'
import { utilityLauncher } from './utility-launcher.ts'
import { studioWindow } from './windows.ts'

function foldersOrExit(): Folders {
  try {
    return findFolders()
  } catch (error) {
    dialog.showErrorBox(app.name, describe(error))
    return process.exit(1)
  }
}

const folders = foldersOrExit()
const dist = path.join(app.getAppPath(), 'dist')
app.setPath('userData', path.join(folders.data, 'shell'))
// On Wayland a window cannot place itself or decline the focus, and the pill must do both.
if (process.platform === 'linux' && process.env.DISPLAY) app.commandLine.appendSwitch('ozone-platform', 'x11')

async function run(): Promise<void> {
  await app.whenReady()
  const command = [process.env.APPIMAGE ?? process.execPath, ...(app.isPackaged ? [] : [app.getAppPath()]), '--hidden']
  const host = await startHost({ folders, dist, command, launch: utilityLauncher(dist) })
  const pages = { origin: host.origin, dist }
  const showWindow = studioWindow(pages)
  host.core.shell = {
    show: showWindow,
    quit: () => app.quit(),
    drag: (file) =>
      BrowserWindow.getFocusedWindow()?.webContents.startDrag({
        file,
        icon: nativeImage.createFromPath(path.join(dist, 'studio/icon.png')).resize({ width: 32 }),
      }),
    pickFolder: async () => (await dialog.showOpenDialog({ properties: ['openDirectory'] })).filePaths[0],
  }
  openIpcDoor(host)
  createPill(pages, host.core.events)
  createTray(dist, host.core, showWindow)
  showReviews(pages, host.core)
  if (!process.argv.includes('--hidden')) showWindow()

  app.on('activate', showWindow)
  // Dictation goes on from the tray.
  app.on('window-all-closed', () => {})
  app.once('will-quit', (event) => {
    event.preventDefault()
    void host.close().finally(() => app.exit())
  })
}

/** A second launch brings up the first one's window. */
async function showRunningApp(): Promise<boolean> {
  return (await (await findRunningHost(folders.data))?.client.system.show())?.shown ?? false
}

run().catch(async (error: unknown) => {
  if (error instanceof FolderInUse && (await showRunningApp())) return app.exit()
  dialog.showErrorBox(app.name, describe(error))
  app.exit(1)
})
