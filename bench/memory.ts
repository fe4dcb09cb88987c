import { setTimeout as sleep } from 'node:timers/promises'
import { readClips } from './clips.ts'
import { atDesk } from './desk.ts'
import { judge } from './figures.ts'
import { megabytes } from './footprint.ts'

const CLIPS = 8
const REST_MS = 10_000

/** After the longest clips, which set the high-water mark. */
export function run(folder?: string): Promise<void> {
  const longest = readClips(folder).toSorted((a, b) => b.samples.length - a.samples.length)
  return atDesk(async ({ dictate, host }) => {
    for (const { samples } of longest.slice(0, CLIPS)) await dictate(samples)
    console.log(`As a dictation ends, ${Math.round(megabytes(host.child))} MB`)
    await sleep(REST_MS)
    judge('Memory of the warm host at rest, all its processes, MB', megabytes(host.child), 'at most', 600)
  })
}
