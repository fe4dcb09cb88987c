import { contextBridge, ipcRenderer } from 'electron'
import { CONNECT, DESKTOP_FLAG } from '../app/contract/bridge.ts'

contextBridge.exposeInMainWorld(DESKTOP_FLAG, true)
window.addEventListener('message', ({ source, data, ports }) => {
  if (source === window && data === CONNECT) ipcRenderer.postMessage(CONNECT, null, [...ports])
})
