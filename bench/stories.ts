import { rmSync, writeFileSync } from 'node:fs'
import type { Page } from '@playwright/test'
import { probe } from '../e2e/audio.ts'
import { launchBrowser } from '../e2e/desktop/programs.ts'
import { Product, type Running } from '../e2e/product.ts'
import { openStudio } from '../e2e/studio.ts'
import { judge, timed } from './figures.ts'
import { peakMegabytes } from './footprint.ts'

const LINES = Array.from({ length: 200 }, (_, index) => `On day ${index + 1} we walked on towards the hills.`)
const SCROLL_FRAMES = 300

/** A long story from lines that are already spoken, so that only the measured part takes time. */
const script = (count: number): string =>
  Array.from({ length: count }, (_, index) => LINES[index % LINES.length]).join('\n\n')

async function peakExporting(product: Product, lines: number): Promise<number> {
  writeFileSync(product.file('story.txt'), script(lines))
  const peak = await peakMegabytes(product.start('story', 'render', 'story.txt', '-o', 'long.flac'))
  console.log(`${Math.round(probe(product.file('long.flac')).format.duration / 60)} minutes: ${Math.round(peak)} MB`)
  rmSync(product.file('long.flac'))
  return peak
}

/** The mean time of a frame, with the timeline moved in each. It swings, so that a short story scrolls as far as a long one. */
async function frameTime(page: Page, host: Running, clips: number): Promise<number> {
  const title = `${clips} clips`
  await host.client.stories.create({
    title,
    text: Array.from({ length: clips }, (_, index) => LINES[index % 20]).join('\n\n'),
  })
  await page.getByRole('button', { name: new RegExp(`^${title}`) }).click()
  await page.locator('.clip').first().waitFor()
  await page.getByText('lines spoken').waitFor({ state: 'hidden' })
  const ms = await page.locator('.timeline-view').evaluate(async (view, frames) => {
    const start = performance.now()
    for (let frame = 0, step = 40; frame < frames; frame++) {
      const before = view.scrollLeft
      view.scrollLeft += step
      if (view.scrollLeft === before) step = -step
      await new Promise(requestAnimationFrame)
    }
    return (performance.now() - start) / frames
  }, SCROLL_FRAMES)
  await page.getByRole('button', { name: 'All stories' }).click()
  console.log(`${title}: ${ms.toFixed(1)} ms a frame`)
  return ms
}

export async function run(): Promise<void> {
  const product = new Product()
  const browser = await launchBrowser()
  const render = async (lines: string[]): Promise<number> => {
    writeFileSync(product.file('story.txt'), lines.join('\n\n'))
    return (await timed(() => product.ok('story', 'render', 'story.txt', '-o', 'story.wav'))).ms
  }
  try {
    const first = await render(LINES)
    const again = await render(LINES.with(100, 'On that day we rested by the river.'))
    console.log(`200 lines: ${Math.round(first)} ms, and ${Math.round(again)} ms after an edit`)
    judge('Rendering again, × the first render', again / first, 'at most', 0.1)

    const linesPerMinute = (60 * LINES.length) / probe(product.file('story.wav')).format.duration
    const short = await peakExporting(product, Math.ceil(30 * linesPerMinute))
    judge(
      'Peak memory for five hours, × 30 minutes',
      (await peakExporting(product, Math.ceil(300 * linesPerMinute))) / short,
      'at most',
      1.2,
    )

    const [host, page] = [await product.host(), await browser.newPage()]
    await openStudio(page, host, 'Stories')
    const few = await frameTime(page, host, 20)
    judge('Frame time with 2,000 clips, × 20', (await frameTime(page, host, 2000)) / few, 'at most', 1.5)
  } finally {
    await browser.close()
    await product.stop()
  }
}
