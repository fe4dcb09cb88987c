import { readFile, stat } from 'node:fs/promises'
import { buffer } from 'node:stream/consumers'
import { analyse } from 'chardet'
import { t } from '../contract/messages.ts'

const MAX_MEGABYTES = 20
/** Guesses about a short text are weak, and most legacy files are Western. */
const SURE = 40

function wideEncoding(bytes: Buffer): string | undefined {
  const mark = bytes.toString('hex', 0, 2)
  const zeros = (parity: number): number =>
    bytes.subarray(0, 2000).filter((byte, at) => byte === 0 && at % 2 === parity).length
  const many = Math.min(bytes.length, 2000) / 20
  if (mark === 'fffe' || (zeros(1) > many && zeros(0) < many)) return 'utf-16le'
  return mark === 'feff' || (zeros(0) > many && zeros(1) < many) ? 'utf-16be' : undefined
}

function legacyEncoding(bytes: Buffer): string {
  const share = bytes.filter((byte) => byte > 127).length / bytes.length
  const guess = analyse(bytes.subarray(0, 100_000)).find(({ name }) => !/^(UTF|ISO-2022|ASCII)/.test(name))
  return guess && (share > 0.3 || (guess.confidence >= SURE && /^(windows-125|ISO-8859)/.test(guess.name)))
    ? guess.name
    : 'windows-1252'
}

/** Text as editors and spreadsheets save it: UTF-8 or UTF-16, marked or not, or a legacy code page. */
export function decodeText(bytes: Buffer, encoding?: string): string {
  const decode = (label: string, fatal = false): string => new TextDecoder(label, { fatal }).decode(bytes)
  let text: string
  try {
    text = decode(encoding ?? wideEncoding(bytes) ?? 'utf-8', true)
  } catch {
    if (encoding) throw new Error(t('cli.badEncoding', { encoding }))
    text = decode(legacyEncoding(bytes))
  }
  if (text.includes('\0') || text.startsWith('%PDF-')) throw new Error(t('cli.notText'))
  return text.replaceAll('\u001a', '')
}

/** `-` is standard input. */
export async function readText(file: string, encoding?: string): Promise<string> {
  const stats = file === '-' ? undefined : await stat(file)
  if (stats && stats.size > MAX_MEGABYTES * 1e6)
    throw new Error(t('cli.textTooLarge', { file, megabytes: MAX_MEGABYTES }))
  return decodeText(await (stats ? readFile(file) : buffer(process.stdin)), encoding)
}
