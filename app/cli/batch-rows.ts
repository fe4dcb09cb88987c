import { readRows, type Row } from '../storage/csv.ts'

const HEADINGS = { text: /^text$/, file: /^file([ _-]?name)?$/, voice: /^voice$/, speed: /^speed$/ }

export type BatchRow = Row<keyof typeof HEADINGS> & {
  /** Among the rows that are not blank, from 1. */
  position: number
}

export function batchRows(source: string): BatchRow[] {
  return readRows(source, HEADINGS).map((row, index) => ({ ...row, position: index + 1 }))
}

/** "1.5", "1,5", "1.5x" and "150%" are all the same. What is none of them is NaN. */
export function parseSpeed(written: string): number {
  const [, amount, unit] = /^\+?(\d*[.,]?\d+) ?([x×%]?)$/i.exec(written.normalize('NFKC').trim()) ?? []
  return Number(amount?.replace(',', '.')) / (unit === '%' ? 100 : 1)
}
