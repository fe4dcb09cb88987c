import { setImmediate as nextTurn } from 'node:timers/promises'
import { PvRecorder } from '@picovoice/pvrecorder-node'
import { BLOCK, type Input } from './input.ts'

const BUFFERED_BLOCKS = 1000

/** Without a sound system, its audio library offers a made-up device that records nothing. */
function isReal(name: string): boolean {
  return !/^(NULL Capture Device|Discard all samples)/.test(name)
}

/** Lists without opening anything. These are the names the system shows; PortAudio has only ALSA's. */
export function deviceNames(): string[] {
  return PvRecorder.getAvailableDevices().filter(isReal)
}

export function defaultDeviceName(): string {
  const recorder = new PvRecorder(BLOCK, -1)
  const name = recorder.getSelectedDevice()
  recorder.release()
  return name
}

export function openPvRecorder(device: string | null, block: number): Input {
  const index = device === null ? -1 : PvRecorder.getAvailableDevices().indexOf(device)
  const recorder = new PvRecorder(block, index, BUFFERED_BLOCKS)
  try {
    recorder.start()
  } catch (error) {
    recorder.release()
    throw error
  }
  return {
    async read() {
      await nextTurn()
      return recorder.readSync()
    },
    async close() {
      recorder.release()
    },
  }
}
