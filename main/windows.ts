import path from 'node:path'
import { BrowserWindow, nativeTheme, shell, type BrowserWindowConstructorOptions } from 'electron'

export interface Pages {
  origin: string
  dist: string
  /** What a link may open in the browser. */
  links: () => (string | undefined)[]
}

const ALLOWED_PERMISSIONS = ['clipboard-sanitized-write']

/** A sandboxed window that can show our own page and nothing else. */
export function openWindow(
  { origin, dist, links }: Pages,
  page: string,
  options: BrowserWindowConstructorOptions,
): BrowserWindow {
  const window = new BrowserWindow({
    show: false,
    ...options,
    // The spell checker would download its dictionaries.
    webPreferences: {
      preload: path.join(dist, 'preload.cjs'),
      sandbox: true,
      contextIsolation: true,
      spellcheck: false,
      ...options.webPreferences,
    },
  })
  const { webContents } = window
  webContents.session.setSpellCheckerLanguages([])
  webContents.session.setPermissionRequestHandler((_, permission, grant) =>
    grant(ALLOWED_PERMISSIONS.includes(permission)),
  )
  webContents.setWindowOpenHandler(({ url }) => {
    if (links().includes(url)) shell.openExternal(url).catch(() => {})
    return { action: 'deny' }
  })
  webContents.on('will-navigate', (event) => event.preventDefault())
  webContents.on('render-process-gone', (_, { reason }) => reason !== 'launch-failed' && webContents.reload())
  window.loadURL(`${origin}/${page}`).catch(() => {})
  return window
}

/** Returns the way to bring up the studio, which is made anew after it has been closed. */
export function studioWindow(pages: Pages): () => void {
  let window: BrowserWindow | undefined
  return () => {
    if (window && !window.isDestroyed()) {
      if (window.isMinimized()) window.restore()
      return window.show()
    }
    window = openWindow(pages, '', {
      show: true,
      width: 1180,
      height: 760,
      minWidth: 800,
      minHeight: 600,
      autoHideMenuBar: true,
      icon: path.join(pages.dist, 'studio', 'icon.png'),
      backgroundColor: nativeTheme.shouldUseDarkColors ? '#131316' : '#fbfbfc',
    })
  }
}
