import { readFile, stat } from 'node:fs/promises'
import { buffer } from 'node:stream/consumers'
import { stripVTControlCharacters } from 'node:util'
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

/** Western text has its accents one or two at a time. Whole words of high bytes are another alphabet, which is not guessed at. */
function legacyEncoding(bytes: Buffer): string {
  const runs = bytes.toString('latin1', 0, 100_000).match(/[\x80-\xff]+/g) ?? []
  const isWestern = runs.filter(({ length }) => length > 3).length <= runs.length / 20
  const guess = analyse(bytes.subarray(0, 100_000)).find(
    ({ name }) => !/^(UTF|ISO-2022|ASCII)/.test(name) && /^(windows-125[024]|ISO-8859-[129])$/.test(name) === isWestern,
  )
  if (guess && guess.confidence >= SURE) return guess.name
  if (isWestern) return 'windows-1252'
  throw new Error(t('text.unknownEncoding'))
}

/** A lone high byte amid UTF-8 is most likely a Western letter from an older editor. Other strays are dropped. */
function withStraysMended(bytes: Buffer): string {
  const mended = bytes
    .toString('latin1')
    .replaceAll(/[\xc0-\xff](?=[^\x80-\xbf])/g, (letter) => Buffer.from(letter).toString('latin1'))
  return new TextDecoder().decode(Buffer.from(mended, 'latin1')).replaceAll('\ufffd', '')
}

function decoded(bytes: Buffer, encoding: string | undefined): string {
  try {
    return new TextDecoder(encoding ?? wideEncoding(bytes) ?? 'utf-8', { fatal: true }).decode(bytes)
  } catch {
    if (encoding) throw new Error(t('cli.badEncoding', { encoding }))
  }
  // UTF-8 with a stray byte or two pasted in is still UTF-8.
  const lenient = new TextDecoder().decode(bytes)
  const [broken, wide] = [/\ufffd/g, /[^\p{ASCII}]/gu].map((pattern) => lenient.match(pattern)?.length ?? 0) as [
    number,
    number,
  ]
  return broken <= wide / 4 ? withStraysMended(bytes) : new TextDecoder(legacyEncoding(bytes)).decode(bytes)
}

/** Text as editors and spreadsheets save it: UTF-8 or UTF-16, marked or not, or a legacy code page. */
export function decodeText(bytes: Buffer, encoding?: string): string {
  const head = bytes.subarray(0, 2000)
  const isBinary = !wideEncoding(bytes) && !encoding && head.filter((byte) => byte < 9).length > 2 + head.length / 100
  if (isBinary || head.toString('latin1').startsWith('%PDF-')) throw new Error(t('cli.notText'))
  return stripVTControlCharacters(decoded(bytes, encoding)).replaceAll('\u001a', '').replaceAll('\0', '')
}

/** `-` is standard input. */
export async function readText(file: string, encoding?: string): Promise<string> {
  const stats = file === '-' ? undefined : await stat(file)
  if (stats && stats.size > MAX_MEGABYTES * 1e6)
    throw new Error(t('cli.textTooLarge', { file, megabytes: MAX_MEGABYTES }))
  return decodeText(await (stats ? readFile(file) : buffer(process.stdin)), encoding)
}
