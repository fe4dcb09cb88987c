import { spawn } from 'node:child_process'
import { once } from 'node:events'
import type { Command } from 'commander'
import { hasDisplay } from '../../../native/desktop/desktop.ts'
import { t } from '../../contract/messages.ts'
import { studioLink } from '../../server/address.ts'
import { findRunningHost } from '../../server/running-host.ts'
import { findFolders } from '../../storage/folders.ts'
import { ownerToken } from '../../storage/token.ts'
import { DIST, withHost } from '../connect.ts'
import { findElectron } from '../electron.ts'
import { interrupted, print, tell, UsageError } from '../terminal.ts'
import { serve } from './serve.ts'

/** Resolves to whether the window ran and ended as it should. */
async function runElectron(binary: string, hidden: boolean): Promise<boolean> {
  const { ELECTRON_RUN_AS_NODE: _asNode, ...env } = process.env
  // Chromium refuses to start its sandbox as root.
  const flags = process.getuid?.() === 0 ? ['--no-sandbox'] : []
  const child = spawn(binary, [`${DIST}/..`, ...flags, ...(hidden ? ['--hidden'] : [])], {
    env,
    stdio: ['ignore', 'ignore', 'inherit'],
  })
  interrupted.addEventListener('abort', () => child.kill())
  const [status] = await once(child, 'exit').catch(() => [1])
  return status === 0 || interrupted.aborted
}

async function openStudio(hidden: boolean): Promise<void> {
  const { data } = findFolders()
  const running = await findRunningHost(data)
  if (running) {
    const { origin, client } = running
    if (hidden || (await client.system.show()).shown) return
    tell(t('cli.serving', { origin }))
    return print(studioLink(origin, ownerToken(data)))
  }
  const electron = findElectron(`${DIST}/..`)
  if (!hasDisplay()) tell(t('cli.noDisplay'))
  else if (!electron) tell(t('cli.noElectron'))
  else if (await runElectron(electron, hidden)) return
  else tell(t('cli.electronFailed'))
  await withHost({}, serve)
}

export function addCommands(program: Command): void {
  program.option('--hidden', 'start in the tray, without a window')
  program.allowExcessArguments().action(async ({ hidden = false }: { hidden?: boolean }) => {
    if (program.args[0] !== undefined) throw new UsageError(t('cli.unknownCommand', { name: program.args[0] }))
    await openStudio(hidden)
  })
  // Set after the root, so that its commands do not inherit the leniency.
  program.hook('preSubcommand', (_, command) =>
    [command, ...command.commands].forEach((each) => each.allowExcessArguments(false)),
  )
}
