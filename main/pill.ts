import { screen, type Rectangle } from 'electron'
import type { Events } from '../app/events.ts'
import { openWindow, type Pages } from './windows.ts'

const WIDTH = 440
const HEIGHT = 64
const RADIUS = 18
const MARGIN = 28
const WINDOW_TYPES: Partial<Record<NodeJS.Platform, string>> = {
  darwin: 'panel',
  linux: 'notification',
  win32: 'toolbar',
}

/** Without a compositor, X11 would paint the transparent corners black. */
function roundedShape(): Rectangle[] {
  return Array.from({ length: RADIUS }, (_, y) => {
    const x = Math.round(RADIUS - Math.sqrt(RADIUS ** 2 - (RADIUS - y - 0.5) ** 2))
    return { x, y, width: WIDTH - 2 * x, height: HEIGHT - 2 * y }
  })
}

/** Shows dictation, and agents that speak, above every other window, without ever taking the focus or a click. */
export function createPill(pages: Pages, events: Events): void {
  const pill = openWindow(pages, 'pill.html', {
    width: WIDTH,
    height: HEIGHT,
    type: WINDOW_TYPES[process.platform],
    focusable: false,
    frame: false,
    transparent: true,
    hasShadow: false,
    resizable: false,
    skipTaskbar: true,
    webPreferences: { backgroundThrottling: false },
  })
  if (process.platform === 'linux') pill.setShape(roundedShape())
  pill.setIgnoreMouseEvents(true)
  pill.setVisibleOnAllWorkspaces(true, { visibleOnFullScreen: true, skipTransformProcessType: true })

  const wanted = { dictation: false, agent: false }
  events.subscribe((event) => {
    if ((event.type !== 'dictation' && event.type !== 'agent') || pill.isDestroyed()) return
    wanted[event.type] =
      event.type === 'agent' ? event.speaking !== null : !['idle', 'review'].includes(event.state.phase)
    if (!wanted.dictation && !wanted.agent) return pill.hide()
    if (pill.isVisible()) return
    const { x, y, width, height } = screen.getDisplayNearestPoint(screen.getCursorScreenPoint()).workArea
    pill.setBounds({
      x: Math.round(x + (width - WIDTH) / 2),
      y: y + height - HEIGHT - MARGIN,
      width: WIDTH,
      height: HEIGHT,
    })
    pill.showInactive()
    pill.setAlwaysOnTop(true, 'screen-saver')
  })
}
