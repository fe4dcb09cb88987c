import { existsSync, realpathSync, statSync } from 'node:fs'
import { writeFile } from 'node:fs/promises'
import path from 'node:path'
import { InvalidArgumentError, Option, type Command } from 'commander'
import { DOCUMENT_FORMATS, type DocumentFormat, type Transcribing } from '../../contract/capture-contract.ts'
import type { Client } from '../../contract/contract.ts'
import { t } from '../../contract/messages.ts'
import type { Transcript } from '../../contract/transcript.ts'
import { writeWhole } from '../../storage/files.ts'
import { withDownloads } from '../connect.ts'
import { clearProgress, interrupted, oneLine, reportFailure, showProgress, tell, UsageError } from '../terminal.ts'

interface Options extends Transcribing {
  format?: DocumentFormat
  output?: string
}

/** Only these still make sense one after another in a file. */
const JOINABLE = ['txt', 'json', 'md']

function parseSpeakers(value: string): number | 'auto' {
  if (!/^(auto|[1-9]|[1-4]\d|50)$/i.test(value)) throw new InvalidArgumentError('Use auto, or a number from 1 to 50.')
  return Number(value) || 'auto'
}

export function transcribing(command: Command): Command {
  return command
    .option('--model <id>', 'recogniser to use')
    .option('--language <code>', 'language spoken, or auto to have it told')
    .option('--translate', 'write it in English')
    .option('--speakers <count>', 'tell the speakers apart: auto, or how many there are', parseSpeakers)
}

async function transcribe(client: Client, file: string, options: Transcribing): Promise<Transcript> {
  showProgress(file, 0)
  for await (const { fraction, transcript } of await client.transcribe(
    { ...options, path: path.resolve(file) },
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
  format: DocumentFormat,
  inputs: string[],
): (file: string, result: string | Buffer) => Promise<void> {
  if (output === undefined || output === '-') {
    if (format === 'docx' && (process.stdout.isTTY || inputs.length > 1)) throw new UsageError(t('cli.needsOutput'))
    return async (_, result) => {
      clearProgress()
      process.stdout.write(result)
    }
  }
  const real = (file: string): string => (existsSync(file) ? realpathSync(file) : path.resolve(file))
  const taken = new Set(inputs.map(real))
  const save = (file: string, text: string | Buffer): Promise<void> =>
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
      return save(target, result)
    }
  }
  if (taken.has(real(output))) throw new UsageError(t('cli.outputIsInput', { file: output }))
  if (inputs.length > 1 && !JOINABLE.includes(format)) throw new UsageError(t('cli.needsFolder', { format }))
  let all = Buffer.alloc(0)
  return (_, result) => save(output, (all = Buffer.concat([all, Buffer.from(result)])))
}

export function addCommands(program: Command): void {
  transcribing(program.command('transcribe'))
    .description('write down what was said in audio or video files')
    .argument('<files...>')
    .addOption(
      new Option('--format <format>', 'output format; txt unless the output file names another').choices(
        DOCUMENT_FORMATS,
      ),
    )
    .option('-o, --output <path>', 'a file, or a folder for a file each')
    .action(async (files: string[], { format: named, output, ...options }: Options) => {
      const ending = path
        .extname(output ?? '')
        .toLowerCase()
        .replace('jsonl', 'json')
      const format = named ?? DOCUMENT_FORMATS.find((each) => `.${each}` === ending) ?? 'txt'
      const save = destination(output, format, files)
      const { documentOf } = await import('../../captures/documents.ts')
      await withDownloads(async (client) => {
        for (const file of files) {
          try {
            const transcript = await transcribe(client, file, options)
            if (transcript.notice || !transcript.text)
              tell(`${oneLine(file)}: ${transcript.notice ?? t('dictation.noSpeech')}`)
            const heading = format === 'json' ? { file } : { title: path.parse(file).name }
            await save(file, await documentOf(format, { ...heading, ...transcript }))
          } catch (error) {
            // A wrong model or language would fail every file alike.
            if (['NOT_FOUND', 'BAD_REQUEST', 'CONFLICT'].includes((error as { code?: string }).code ?? '')) throw error
            reportFailure(error, file)
          }
        }
      })
    })
}
