import { readFileSync, writeFile } from 'node:fs'
import path from 'node:path'
import { hasDisplay, isWayland } from '../../native/desktop/desktop.ts'
import type { Launcher } from '../../native/process/protocol.ts'
import { FRAME } from '../../native/recognition/recogniser.ts'
import { allEngines, type Engines } from '../engines.ts'
import { LOCAL, type Folders } from '../storage/folders.ts'

const noteIn = ({ data }: Folders): string => path.join(data, LOCAL.lastRecogniser)

export function noteRecogniser(folders: Folders, { id, engine }: { id: string; engine: string }): void {
  // A full disk must not stop dictation from being ready.
  writeFile(noteIn(folders), `${engine} ${id}`, () => {})
}

/**
 * What dictation needs begins to load while the host is still reading its own code, with the model of the last run.
 * Whatever is wrong will be met again, and told, by the warm-up.
 */
export function withHeadStart(launch: Launcher, folders: Folders): Engines {
  const engines = allEngines(launch)
  try {
    const [engine = '', id = ''] = readFileSync(noteIn(folders), 'utf8').split(' ')
    const model = { engine, folder: path.join(folders.models, id) }
    if (engine === 'moonshine')
      engines.recogniser.call('recognise', { model, samples: new Float32Array(FRAME) }).catch(() => {})
  } catch {
    // There has been no last run.
  }
  engines.microphone.call('devices', { denoise: false }).catch(() => {})
  if (hasDisplay() && !isWayland()) engines.desktop.call('focused', undefined).catch(() => {})
  return engines
}
