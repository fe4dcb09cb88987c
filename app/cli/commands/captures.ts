import path from 'node:path'
import { InvalidArgumentError, type Command } from 'commander'
import { clock } from '../../contract/format.ts'
import { t } from '../../contract/messages.ts'
import { withClient, withDownloads } from '../connect.ts'
import { interrupted, preview, print, printTable, reportFailure, tell } from '../terminal.ts'

function parseCount(value: string): number {
  if (!/^\d+$/.test(value)) throw new InvalidArgumentError('Use a whole number.')
  return Number(value)
}

export function addCaptureCommands(program: Command): void {
  const captures = program.command('captures').description('the library of recordings')

  captures
    .command('list')
    .description('list captures, newest first')
    .option('--search <words>', 'only those with these words')
    .option('--limit <count>', 'at most this many', parseCount)
    .option('--json', 'print an array')
    .action(async ({ json, ...filter }: { search?: string; limit?: number; json?: boolean }) => {
      const found = await withClient((client) => client.captures.list(filter))
      if (json) return print(JSON.stringify(found))
      if (found.length === 0) return tell(t('cli.noCaptures'))
      printTable(
        found.map(({ id, createdAt, duration, text, notice, status }) => [
          id,
          new Date(createdAt).toLocaleString('sv').slice(0, -3),
          clock(duration),
          preview(text) || `(${notice ?? status})`,
        ]),
      )
    })

  captures
    .command('show <id>')
    .description("print a capture's text")
    .option('--raw', 'print what was heard, before clean-up')
    .option('--json', 'print everything about it')
    .action(async (id: string, { json, raw }: { json?: boolean; raw?: boolean }) => {
      const capture = await withClient((client) => client.captures.get({ id }))
      if (capture.notice && !json) tell(capture.notice)
      print(json ? JSON.stringify(capture) : raw ? capture.rawText : capture.text)
    })

  captures
    .command('edit <id> <text>')
    .description("correct a capture's text")
    .action(async (id: string, text: string) => void (await withClient((client) => client.captures.edit({ id, text }))))

  captures
    .command('transcribe <id>')
    .description('transcribe a capture again')
    .option('--model <id>', 'recogniser to use')
    .option('--discard-edits', 'replace text that was corrected')
    .action(async (id: string, options: { model?: string; discardEdits?: boolean }) => {
      const { text } = await withDownloads((client) =>
        client.captures.transcribe({ id, ...options }, { signal: interrupted }),
      )
      print(text)
    })

  captures
    .command('export <id>')
    .description('write a capture as .wav, .txt or .json')
    .option('-o, --output <file>', 'where to write; ID.wav by default')
    .action(async (id: string, { output = `${id}.wav` }: { output?: string }) => {
      await withClient((client) => client.captures.export({ id, path: path.resolve(output) }))
      print(output)
    })

  for (const [name, description] of [
    ['delete', 'delete captures; they can be restored for a day'],
    ['restore', 'undo a delete'],
  ] as const) {
    captures
      .command(`${name} <ids...>`)
      .description(description)
      .action((ids: string[]) =>
        withClient(async (client) => {
          for (const id of ids) await client.captures[name]({ id }).catch(reportFailure)
        }),
      )
  }
}
