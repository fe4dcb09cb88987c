import path from 'node:path'
import { app, Menu, nativeImage, Tray, type NativeImage } from 'electron'
import { t } from '../app/contract/messages.ts'
import type { Core } from '../app/core.ts'

const ICON_SIZE = process.platform === 'linux' ? 48 : 18

export function createTray(dist: string, { dictation, events }: Core, showWindow: () => void): void {
  const icon = (name: string): NativeImage =>
    nativeImage.createFromPath(path.join(dist, 'studio', name)).resize({ width: ICON_SIZE })
  const icons = { idle: icon('icon.png'), recording: icon('icon-recording.png') }
  const tray = new Tray(icons.idle)
  let shown: boolean | undefined

  function refresh(): void {
    const { isRecording } = dictation
    if (shown === isRecording) return
    shown = isRecording
    tray.setImage(isRecording ? icons.recording : icons.idle)
    tray.setToolTip(isRecording ? t('tray.listening') : app.name)
    tray.setContextMenu(
      Menu.buildFromTemplate([
        { label: t('tray.open'), click: showWindow },
        { label: t(isRecording ? 'dictation.stop' : 'tray.dictate'), click: () => dictation.toggle() },
        { label: t('dictation.cancel'), enabled: isRecording, click: () => dictation.cancel() },
        { type: 'separator' },
        { label: t('tray.quit'), click: () => app.quit() },
      ]),
    )
  }

  tray.on('click', showWindow)
  events.subscribe(({ type }) => type === 'dictation' && refresh())
  refresh()
}
