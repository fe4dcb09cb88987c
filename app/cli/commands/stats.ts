import type { Command } from 'commander'
import { statisticsText } from '../../contract/statistics-text.ts'
import { withClient } from '../connect.ts'
import { print, printTable } from '../terminal.ts'

const [BAR_WIDTH, SHOWN_DAYS] = [40, 14]

export function addCommands(program: Command): void {
  program
    .command('stats')
    .description('words dictated, speed, time saved and streaks')
    .option('--json', 'print an object')
    .option('--reset', 'forget them all first')
    .action(async ({ json, reset }: { json?: boolean; reset?: boolean }) => {
      const statistics = await withClient(async (client) => {
        if (reset) await client.statistics.reset()
        return client.statistics.get()
      })
      if (json) return print(JSON.stringify(statistics))
      print(statisticsText(statistics))
      const days = statistics.days.slice(-SHOWN_DAYS)
      const most = Math.max(...days.map(({ words }) => words))
      if (most > 0)
        printTable(
          days.map(({ day, words }) => [day, String(words), '█'.repeat(Math.ceil((BAR_WIDTH * words) / most))]),
        )
    })
}
