import { utilityLauncher as realLauncher } from '../../main/utility-launcher.ts'
import { forkLauncher } from '../../native/process/fork.ts'
import type { Launcher } from '../../native/process/protocol.ts'

/** node-av needs a newer N-API than Electron 25 has, so there the media engine alone runs on Node. */
export function utilityLauncher(dist: string): Launcher {
  return (name, listeners) =>
    (name === 'media' ? forkLauncher(dist, process.env.ANTIPHON_TEST_NODE) : realLauncher(dist))(name, listeners)
}
