import Papa from 'papaparse'
import { t } from '../contract/messages.ts'

const COLUMNS = ['text', 'file', 'voice', 'speed'] as const
const SEPARATORS = [',', ';', '\t', '|']
const TITLE_ROWS = 20

export type BatchRow = Record<(typeof COLUMNS)[number], string> & {
  /** As a spreadsheet numbers it. */
  number: number
  /** Among the rows that are not blank, from 1. */
  position: number
  problem?: string
}

const columnOf = (cell: string): string =>
  cell
    .trim()
    .toLowerCase()
    .replace(/^file[ _-]?name$/, 'file')

/** The separator is the one under which an early row names the most of our columns. */
function findHeader(csv: string): { delimiter: string; index: number; names: string[] } {
  const candidates = SEPARATORS.flatMap((delimiter) =>
    Papa.parse<string[]>(csv, { delimiter, newline: '\n', preview: TITLE_ROWS }).data.map((cells, index) => ({
      delimiter,
      index,
      names: cells.map(columnOf),
    })),
  ).filter(({ names }) => names.includes('text'))
  const known = (names: string[]): number => COLUMNS.filter((column) => names.includes(column)).length
  const [best] = candidates.sort((a, b) => known(b.names) - known(a.names) || a.index - b.index)
  if (!best) throw new Error(t('batch.noHeader'))
  const twice = COLUMNS.find((column) => best.names.indexOf(column) !== best.names.lastIndexOf(column))
  if (twice) throw new Error(t('batch.twice', { column: twice }))
  return best
}

export function batchRows(source: string): BatchRow[] {
  const csv = source
    .replace(/\r+\n?/g, '\n')
    .replace(/^```.*$/gm, '')
    .replace(/^"?sep=."?\n/i, '')
  const { delimiter, index, names } = findHeader(csv)
  const rows: BatchRow[] = []
  // A quote that is never closed would swallow every row after it, so reading starts again below that line.
  for (let rest = csv, number = 0; rest;) {
    let used = 0
    const reading = rest
    Papa.parse<string[]>(reading, {
      delimiter,
      newline: '\n',
      step({ data, errors, meta }, parser) {
        const isBroken = errors.length > 0
        used = isBroken ? reading.indexOf('\n', used) + 1 || reading.length : meta.cursor
        if (isBroken) parser.abort()
        const cells = data.map((cell) => cell.trim())
        if (number++ <= index || cells.every((cell) => !cell) || cells.map(columnOf).join() === names.join()) return
        // With one column, a spreadsheet that separates by something else leaves commas unquoted.
        const cell = (name: string): string =>
          names.length === 1 && name === 'text' ? data.join(delimiter).trim() : (cells[names.indexOf(name)] ?? '')
        const hasTooMany = names.length > 1 && cells.slice(names.length).some(Boolean)
        const problem = isBroken ? t('batch.badQuote') : hasTooMany ? t('batch.tooManyCells') : undefined
        rows.push({
          number,
          position: rows.length + 1,
          text: cell('text'),
          file: cell('file'),
          voice: cell('voice'),
          speed: cell('speed'),
          problem,
        })
      },
    })
    rest = used > 0 ? reading.slice(used) : ''
  }
  if (rows.length === 0) throw new Error(t('batch.noRows'))
  return rows
}

/** "1.5", "1,5", "1.5x" and "150%" are all the same. What is none of them is NaN. */
export function parseSpeed(written: string): number {
  const [, amount, unit] = /^\+?(\d*[.,]?\d+) ?([x×%]?)$/i.exec(written.normalize('NFKC').trim()) ?? []
  return Number(amount?.replace(',', '.')) / (unit === '%' ? 100 : 1)
}
