import { Argument, InvalidArgumentError, Option, type Command } from 'commander'
import { parseChord } from '../../contract/chord.ts'
import type { Client } from '../../contract/contract.ts'
import type { HandsFree } from '../../contract/dictation-schemas.ts'
import { t } from '../../contract/messages.ts'
import { inRunningApp, runningClient, withHost } from '../connect.ts'
import { interrupted, print, showingDownloads, tell } from '../terminal.ts'

interface Options {
  hotkey?: string
  stdout?: boolean
  mode?: string
  handsFree?: boolean
}

function chordArgument(value: string): string {
  try {
    return parseChord(value).join('+')
  } catch (error) {
    throw new InvalidArgumentError((error as Error).message)
  }
}

/** With no pill to show them, notices go to the terminal. */
export async function followDictation(client: Client, { hotkey, stdout, mode, handsFree }: Options): Promise<void> {
  await showingDownloads(client, async () => {
    for await (const { type, text } of await client.dictation.attach(
      { hotkey, paste: !stdout, mode, handsFree },
      { signal: interrupted },
    )) {
      if (type !== 'text') tell(text)
      else if (stdout) print(text)
    }
  }).catch((error: unknown) => {
    if (!interrupted.aborted) throw error
  })
}

export function addCommands(program: Command): void {
  program
    .command('dictate')
    .description('push-to-talk with no window')
    .option('--hotkey <chord>', 'DOM key codes joined by +, such as ControlRight+ShiftRight or F9', chordArgument)
    .option('--stdout', 'print each dictation and paste nothing')
    .option('--mode <name>', 'raw, clean, or one of your modes')
    .option('--hands-free', 'listen for speech, with no key')
    .action(async (options: Options) => {
      const running = await runningClient()
      if (running) return followDictation(running, options)
      await withHost({}, async ({ core }) =>
        followDictation((await import('../../router.ts')).localClient(core), options),
      )
    })

  program
    .command('toggle')
    .description('start or stop a dictation in the running app, or accept the one under review')
    .option('--mode <name>', 'raw, clean, or one of your modes')
    .addOption(new Option('--only <edge>', "for a key's press or its release").choices(['start', 'stop']))
    .action(async (options: { mode?: string; only?: 'start' | 'stop' }) => {
      const { phase, notice } = await (await inRunningApp()).dictation.toggle(options)
      if (phase === 'failed') throw new Error(notice ?? '')
      tell(t(phase === 'opening' || phase === 'listening' ? 'cli.started' : 'cli.stopped'))
    })

  program
    .command('cancel')
    .description('abandon the dictation in the running app')
    .action(async () => void (await (await inRunningApp()).dictation.cancel()))

  program
    .command('again')
    .description('paste the last dictation again')
    .action(async () => (await inRunningApp()).dictation.again())

  program
    .command('handsfree')
    .description('switch hands-free in the running app, or print its state')
    .addArgument(new Argument('[state]').choices(['off', 'on', 'muted'] satisfies HandsFree[]))
    .action(async (state?: HandsFree) => print((await (await inRunningApp()).dictation.handsFree({ state })).state))
}
