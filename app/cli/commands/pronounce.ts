import type { Command } from 'commander'
import { withClient } from '../connect.ts'
import { printTable } from '../terminal.ts'

export function addCommands(program: Command): void {
  const pronounce = program.command('pronounce').description('the pronunciation dictionary')
  pronounce
    .command('list')
    .description('list the entries')
    .action(async () =>
      printTable((await withClient((client) => client.pronunciations.list())).map(({ word, say }) => [word, say])),
    )
  pronounce
    .command('set <word> <say>')
    .description('say a word or phrase another way, such as: nginx "engine ex"')
    .action((word: string, say: string) => withClient((client) => client.pronunciations.set({ word, say })))
  pronounce
    .command('remove <word>')
    .description('forget an entry')
    .action((word: string) => withClient((client) => client.pronunciations.remove({ word })))
}
