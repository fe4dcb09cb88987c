import { setTimeout as sleep } from 'node:timers/promises'
import { SAMPLE_RATE } from '../native/recognition/recogniser.ts'
import { measureAllDay } from './all-day.ts'
import type { Outcome } from './baselines.ts'
import { readClips, type Clip } from './clips.ts'
import { atDesk, type Desk } from './desk.ts'
import { judge, median, percentile, wordErrorRate } from './figures.ts'
import { percentOfCore } from './footprint.ts'

const LATE_SAMPLES = 0.3 * SAMPLE_RATE
const IDLE_SECONDS = 20
const DELIVERIES = 9

type Row = 'late' | 'prompt' | 'A' | 'B'

/** Dictates each clip twice, and judges the waits and the errors. `spoil` is applied once its last word has been found. */
export async function compare(
  { baselines, dictate, transcribe }: Desk,
  clips: Clip[],
  label = '',
  spoil = (samples: Float32Array): Float32Array => samples,
): Promise<{ whole: string[]; baselineMs: number }> {
  const [rows, whole]: [Record<Row, Outcome[]>, string[]] = [{ late: [], prompt: [], A: [], B: [] }, []]
  for (const { samples } of clips) whole.push(await transcribe(spoil(samples)))
  for (const { id, samples } of clips) {
    const { length } = await baselines.untilLastWord(samples)
    const padded = new Float32Array(length + LATE_SAMPLES)
    padded.set(samples.subarray(0, padded.length))
    const late = spoil(padded)
    rows.A.push(await baselines.batch(late))
    rows.B.push(await baselines.streaming(late))
    rows.late.push(await dictate(late))
    rows.prompt.push(await dictate(late.subarray(0, length)))
    console.error(id, ...Object.entries(rows).map(([row, all]) => `${row} ${Math.round(all.at(-1)!.ms)}`))
  }
  const said = clips.map(({ text }) => text)
  const figuresOf = (row: Row): Record<'median' | 'p95' | 'WER', number> => {
    const waits = rows[row].map(({ ms }) => ms)
    const errors = wordErrorRate(
      said,
      rows[row].map(({ text }) => text),
    )
    return {
      median: Math.round(median(waits)),
      p95: Math.round(percentile(waits, 0.95)),
      WER: Number(errors.toFixed(2)),
    }
  }
  const [late, prompt, A, B] = [figuresOf('late'), figuresOf('prompt'), figuresOf('A'), figuresOf('B')]
  console.table({ late, prompt, A, B, whole: { WER: Number(wordErrorRate(said, whole).toFixed(2)) } })
  judge(`${label}Median wait, released 300 ms after the last word, × A`, late.median / A.median, 'at most', 0.1)
  judge(`${label}Its 95th percentile, × A's`, late.p95 / A.p95, 'at most', 0.2)
  judge(`${label}Median wait, released on the last word, × A`, prompt.median / A.median, 'at most', 0.3)
  judge(`${label}The same, × B`, prompt.median / B.median, 'at most', 0.5)
  judge(
    `${label}WER when dictated, above whole clips`,
    Math.max(late.WER, prompt.WER) - wordErrorRate(said, whole),
    'at most',
    0.5,
  )
  return { whole, baselineMs: A.median }
}

export function run(folder?: string): Promise<void> {
  const clips = readClips(folder)
  return atDesk(async (desk) => {
    const { whole, baselineMs } = await compare(desk, clips)
    const floors: number[] = []
    while (floors.length < DELIVERIES) floors.push(await desk.deliver())
    console.log(`Delivery alone takes ${Math.round(median(floors))} ms`)
    await sleep(2000)
    judge('CPU while idle, % of a core', await percentOfCore(desk.host.child, IDLE_SECONDS), 'at most', 1)
    await measureAllDay(desk, whole, baselineMs)
  })
}
