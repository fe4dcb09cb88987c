import { setTimeout as sleep } from 'node:timers/promises'
import type { Page } from '@playwright/test'
import { toPcm, WavWriter } from '../app/storage/wav.ts'
import { samplesOf } from '../e2e/audio.ts'
import { openEditor } from '../e2e/desktop/programs.ts'
import { until, VirtualDesktop } from '../e2e/desktop/virtual-desktop.ts'
import { Product, type Running } from '../e2e/product.ts'
import { spoken } from '../e2e/speech.ts'
import { FRAME, SAMPLE_RATE } from '../native/recognition/recogniser.ts'
import { measureAllDay } from './all-day.ts'
import { Baselines, type Outcome } from './baselines.ts'
import { readClips, type Clip } from './clips.ts'
import { judge, median, percentile, wordErrorRate } from './figures.ts'
import { megabytes, percentOfCore } from './footprint.ts'

const LATE_MS = 300
const IDLE_SECONDS = 20
/** For a run with no folder of recorded speech. */
const OWN_TEXTS = [
  'Could you send me the figures for last month before we meet on Thursday afternoon?',
  'The train was late again, so I walked along the river and reached the office just after nine.',
  'Please remind me to call the garage about the brakes.',
  'We have looked at both offers, and although the second is cheaper, the first would be ready a good deal sooner.',
]
const ROWS = {
  late: `Antiphon, released ${LATE_MS} ms after the last word`,
  prompt: 'Antiphon, released on the last word',
  batch: 'Baseline A',
  streaming: 'Baseline B',
}
type Results = Record<keyof typeof ROWS, Outcome[]>

/** The detector holds on after a voice, so its end is moved back to the last frame with real sound. */
function untilLastWord(samples: Float32Array, voiced: boolean[]): Float32Array {
  const levels = voiced.map((_, frame) => Math.hypot(...samples.subarray(frame * FRAME, (frame + 1) * FRAME)))
  const floor = Math.max(...levels) / 30
  return samples.slice(0, FRAME * (1 + voiced.findLastIndex((isVoiced, frame) => isVoiced && levels[frame]! > floor)))
}

/** Both ends of the wait are read from the clock of the program that gets the text. */
export async function dictate(
  desktop: VirtualDesktop,
  page: Page,
  { client }: Running,
  file: string,
  samples: Float32Array,
): Promise<Outcome> {
  const writer = new WavWriter(file, SAMPLE_RATE)
  writer.append(toPcm(samples))
  writer.close()
  await page.fill('textarea', '')
  const stamps = await page.evaluateHandle(() => {
    const seen = { up: 0, text: 0 }
    document.onkeyup = ({ timeStamp }) => (seen.up ||= timeStamp)
    document.oninput = () => (seen.text = performance.now())
    return seen
  })
  await desktop.dictate(file)
  await sleep(500)
  await until('the dictation to end', async () =>
    ['done', 'failed', 'idle'].includes((await client.dictation.state()).phase),
  )
  const text = await page.inputValue('textarea')
  const seen = await stamps.jsonValue()
  return { ms: text ? seen.text - seen.up : Number.MAX_SAFE_INTEGER, text }
}

function report(clips: Clip[], results: Results, whole: string[]): void {
  const errorsIn = (texts: string[]): number =>
    wordErrorRate(
      clips.map(({ text }) => text),
      texts,
    )
  const figures = (row: keyof Results): { median: number; p95: number; WER: number } => {
    const waits = results[row].map(({ ms }) => ms)
    return {
      median: Math.round(median(waits)),
      p95: Math.round(percentile(waits, 0.95)),
      WER: Number(errorsIn(results[row].map(({ text }) => text)).toFixed(2)),
    }
  }
  console.table(Object.fromEntries(Object.entries(ROWS).map(([row, label]) => [label, figures(row as keyof Results)])))
  judge(
    `Median wait, released ${LATE_MS} ms after, × A`,
    figures('late').median / figures('batch').median,
    'at most',
    0.3,
  )
  judge(
    'Median wait, released on the last word, × A',
    figures('prompt').median / figures('batch').median,
    'at most',
    0.6,
  )
  judge('WER of whole clips', errorsIn(whole), 'at most', 8)
  judge(
    'WER when dictated, above that',
    Math.max(figures('late').WER, figures('prompt').WER) - errorsIn(whole),
    'at most',
    1,
  )
}

export async function run(folder?: string): Promise<void> {
  const clips = folder
    ? readClips(folder)
    : OWN_TEXTS.map((text, index) => ({ id: String(index), text, file: spoken(text) }))
  const desktop = await VirtualDesktop.start()
  const product = new Product(desktop.env)
  const baselines = new Baselines()
  const editor = await openEditor(desktop)
  try {
    const transcribed = await product.run('transcribe', '--format', 'json', ...clips.map(({ file }) => file))
    const whole = transcribed.stdout
      .trim()
      .split('\n')
      .map((line): string => JSON.parse(line).text)
    const host = await product.host()
    // The clips' transcripts are verbatim, with numbers in words.
    await host.client.settings.update({ mode: 'raw' })
    await baselines.batch(samplesOf(clips[0]!.file))
    const results: Results = { late: [], prompt: [], batch: [], streaming: [] }
    let memory = 0
    for (const { id, file } of clips) {
      const samples = samplesOf(file)
      const prompt = untilLastWord(samples, await baselines.voiced(samples))
      const late = new Float32Array(prompt.length + (LATE_MS * SAMPLE_RATE) / 1000)
      late.set(samples.subarray(0, late.length))
      results.batch.push(await baselines.batch(late))
      results.streaming.push(await baselines.streaming(late))
      results.late.push(await dictate(desktop, editor.page, host, product.file('clip.wav'), late))
      results.prompt.push(await dictate(desktop, editor.page, host, product.file('clip.wav'), prompt))
      memory = Math.max(memory, megabytes(host.child))
      console.error(
        id,
        Object.entries(results)
          .map(([row, outcomes]) => `${row} ${Math.round(outcomes.at(-1)!.ms)}`)
          .join(', '),
      )
    }
    report(clips, results, whole)
    judge('Memory of the warm host, MB', memory, 'at most', 1000)
    await sleep(2000)
    judge('CPU while idle, % of a core', await percentOfCore(host.child, IDLE_SECONDS), 'at most', 1)
    await measureAllDay(desktop, product, host, whole, median(results.batch.map(({ ms }) => ms)))
  } finally {
    baselines.close()
    await editor.close()
    await product.stop()
    await desktop.stop()
  }
}
