import { existsSync, realpathSync, statSync } from 'node:fs'
import { writeFile } from 'node:fs/promises'
import path from 'node:path'
import { Option, type Command } from 'commander'
import type { Client } from '../../contract/contract.ts'
import { t } from '../../contract/messages.ts'
import type { Transcript } from '../../contract/schemas.ts'
import { writeWhole } from '../../storage/files.ts'
import { withDownloads } from '../connect.ts'
import { interrupted, oneLine, print, reportFailure, showProgress, tell, UsageError } from '../terminal.ts'

const FORMATS = {
  txt: (_file: string, { text }: Transcript): string => text,
  json: (file: string, transcript: Transcript): string => JSON.stringify({ file, ...transcript }),
}
type Format = keyof typeof FORMATS

interface Options {
  format?: Format
  output?: string
  model?: string
  language?: string
}

async function transcribe(client: Client, file: string, { model, language }: Options): Promise<Transcript> {
  showProgress(file, 0)
  for await (const { fraction, transcript } of await client.transcribe(
    { path: path.resolve(file), model, language },
    { signal: interrupted },
  )) {
    if (transcript) return transcript
    showProgress(file, fraction)
  }
  throw new Error(t('cli.hostStopped'))
}

/** Returns what saves each result: to standard output, to one file, or to a file each in a folder. */
function destination(
  output: string | undefined,
  format: Format,
  inputs: string[],
): (file: string, result: string) => Promise<void> {
  if (output === undefined || output === '-') return async (_, result) => print(result)
  const real = (file: string): string => (existsSync(file) ? realpathSync(file) : path.resolve(file))
  const taken = new Set(inputs.map(real))
  const save = (file: string, text: string): Promise<void> =>
    writeWhole(file, (temporary) => writeFile(temporary, text))
  if (
    /[/\\]$/.test(output) ||
    statSync(output, { throwIfNoEntry: false })?.isDirectory() ||
    (inputs.length > 1 && !path.extname(output))
  ) {
    return (file, result) => {
      const named = (suffix: string): string => real(path.join(output, `${path.parse(file).name}${suffix}.${format}`))
      let target = named('')
      for (let copy = 2; taken.has(target); copy++) target = named(`-${copy}`)
      taken.add(target)
      return save(target, `${result}\n`)
    }
  }
  if (taken.has(real(output))) throw new UsageError(t('cli.outputIsInput', { file: output }))
  let all = ''
  return (_, result) => save(output, (all += `${result}\n`))
}

export function addTranscribeCommand(program: Command): void {
  program
    .command('transcribe')
    .description('write down what was said in audio or video files')
    .argument('<files...>')
    .addOption(
      new Option('--format <format>', 'output format; txt unless the output file names another').choices(
        Object.keys(FORMATS),
      ),
    )
    .option('-o, --output <path>', 'a file, or a folder for a file each')
    .option('--model <id>', 'recogniser to use')
    .option('--language <code>', 'language spoken')
    .action(async (files: string[], options: Options) => {
      const format = options.format ?? (/\.jsonl?$/i.test(options.output ?? '') ? 'json' : 'txt')
      const save = destination(options.output, format, files)
      await withDownloads(async (client) => {
        for (const file of files) {
          try {
            const transcript = await transcribe(client, file, options)
            if (!transcript.text) tell(`${oneLine(file)}: ${t('dictation.noSpeech')}`)
            await save(file, FORMATS[format](file, transcript))
          } catch (error) {
            // A wrong model or language would fail every file alike.
            if (['NOT_FOUND', 'BAD_REQUEST', 'CONFLICT'].includes((error as { code?: string }).code ?? '')) throw error
            reportFailure(error, file)
          }
        }
      })
    })
}
