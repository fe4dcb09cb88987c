import { runCommand as realCommand, utilityLauncher as realLauncher } from '../../main/utility-launcher.ts'
import { forkLauncher } from '../../native/process/fork.ts'
import type { Launcher } from '../../native/process/protocol.ts'

/** node-av and node-llama-cpp need a newer Node than Electron 25 has, so there those engines run on ours. */
export function utilityLauncher(dist: string): Launcher {
  return (name, listeners) =>
    (name === 'media' || name === 'language' ? forkLauncher(dist, process.env.ANTIPHON_TEST_NODE) : realLauncher(dist))(
      name,
      listeners,
    )
}

export const runCommand = (dist: string, words: string[]): number =>
  realCommand(dist, words, process.env.ANTIPHON_TEST_NODE)
