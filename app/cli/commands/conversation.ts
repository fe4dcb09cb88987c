import { createInterface } from 'node:readline'
import { Option, type Command } from 'commander'
import { t } from '../../contract/messages.ts'
import type { Turn } from '../../contract/pipeline-contract.ts'
import { wholeNumber } from '../arguments.ts'
import { withDownloads } from '../connect.ts'
import { interrupted, oneLine, print, reportFailure, tell } from '../terminal.ts'

export function addCommands(program: Command): void {
  program
    .command('talk')
    .description('talk with a voice, by the microphone or by typing, and print the turns')
    .option('--voice <name>', 'its personality sets the character')
    .action(({ voice }: { voice?: string }) =>
      withDownloads(async (client) => {
        const typed = createInterface({ input: process.stdin }).on(
          'line',
          (text) => void (text.trim() && client.conversation.type({ text }).catch(reportFailure)),
        )
        let before: { state?: string; last?: Turn; problem?: string | null } = {}
        try {
          for await (const { state, turns, problem } of await client.conversation.talk(
            { voice },
            { signal: interrupted },
          )) {
            const last = turns.at(-1)
            if (before.state === 'loading' && state !== 'loading') tell(t('script.ready', { where: 'microphone' }))
            if (last && JSON.stringify(last) !== JSON.stringify(before.last))
              print(`${t(`talk.${last.role}`)}: ${oneLine(last.text)}`)
            if (problem && problem !== before.problem) tell(`antiphon: ${problem}`)
            before = { state, last, problem }
          }
        } catch (error) {
          if (!interrupted.aborted) throw error
        } finally {
          typed.close()
        }
      }),
    )

  program
    .command('agent')
    .description('scripted voice agents')
    .command('run <script> [args...]')
    .description('run a TypeScript file on the microphone')
    .option('--port <port>', 'serve it on a WebSocket instead; 0 picks a free port', wholeNumber(0, 65_535))
    .addOption(
      new Option('--text', 'take turns from standard input and print the replies, with no audio').conflicts('port'),
    )
    .action(async (file: string, args: string[], options: { port?: number; text?: boolean }) =>
      (await import('../script-runner.ts')).runScript(file, args, options),
    )
}
