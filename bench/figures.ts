import { prefixDistances } from '../app/transcription/stitch.ts'
import { words } from '../e2e/speech.ts'

const TITLES = new Map(Object.entries({ mr: 'mister', mrs: 'missus', dr: 'doctor' }))

export function percentile(values: number[], share: number): number {
  const sorted = values.toSorted((a, b) => a - b)
  const at = (sorted.length - 1) * share
  return sorted[Math.floor(at)]! + (at % 1) * (sorted[Math.ceil(at)]! - sorted[Math.floor(at)]!)
}

export const median = (values: number[]): number => percentile(values, 0.5)

/** Word error rate in percent, over all the texts together. Only case, punctuation and the spelling of a title are forgiven. */
export function wordErrorRate(said: string[], heard: string[]): number {
  const split = (text: string): string[] =>
    words(text)
      .split(' ')
      .map((word) => TITLES.get(word) ?? word)
      .filter(Boolean)
  const errors = said.reduce((sum, text, index) => sum + prefixDistances(split(text), split(heard[index]!)).at(-1)!, 0)
  return (100 * errors) / said.flatMap(split).length
}

export async function timed<T>(work: () => Promise<T>): Promise<{ ms: number; value: T }> {
  const start = performance.now()
  const value = await work()
  return { ms: performance.now() - start, value }
}

export interface Verdict {
  measure: string
  value: number
  bound: 'at most' | 'at least'
  target: number
  isMet: boolean
}

export const verdicts: Verdict[] = []

export const figureText = (value: number): string => value.toFixed(value >= 100 ? 0 : value > 0 && value < 0.2 ? 3 : 2)

/** Prints a figure beside its target, and keeps it for the report. */
export function judge(measure: string, value: number, bound: Verdict['bound'], target: number): void {
  const isMet = bound === 'at most' ? value <= target : value >= target
  console.log(`${isMet ? 'met   ' : 'MISSED'}  ${measure}: ${figureText(value)} (${bound} ${target})`)
  verdicts.push({ measure, value, bound, target, isMet })
}
