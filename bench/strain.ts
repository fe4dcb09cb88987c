import { SAMPLE_RATE } from '../native/recognition/recogniser.ts'
import { joined } from '../native/samples.ts'
import { readClips, withNoise, withoutPauses, type Clip } from './clips.ts'
import { atDesk, type Desk } from './desk.ts'
import { compare } from './dictation.ts'
import { judge, median } from './figures.ts'

const CLIPS = 12
const ENDINGS = 3
const [SHORT, LONG] = [5 * SAMPLE_RATE, 60 * SAMPLE_RATE]

/** The long hold ends in the very words of the short one, and both are released on the last. */
async function measureHolds({ baselines, dictate }: Desk, clips: Clip[]): Promise<void> {
  const before = joined([...clips, ...clips].map(({ samples }) => samples))
  const endings = clips.toSorted((a, b) => Math.abs(a.samples.length - SHORT) - Math.abs(b.samples.length - SHORT))
  const [short, long]: [number[], number[]] = [[], []]
  for (const { samples } of endings.slice(0, ENDINGS)) {
    const ending = await baselines.untilLastWord(samples)
    short.push((await dictate(ending)).ms)
    long.push((await dictate(joined([before.subarray(ending.length - LONG), ending]))).ms)
  }
  judge(
    `Wait after a 60 s hold, × ${Math.round(median(short))} ms after 5 s`,
    median(long) / median(short),
    'at most',
    1.3,
  )
}

/** Dictation in noise, with no pauses, and at length. */
export function run(folder?: string): Promise<void> {
  const all = readClips(folder)
  const clips = all.filter((_, index) => index % Math.ceil(all.length / CLIPS) === 0)
  // In pairs, so that most are too long for one phrase and must be cut where there is no breath.
  const breathless = clips.flatMap((first, index) => {
    const pair = index % 2 === 0 ? clips.slice(index, index + 2) : []
    const samples = joined(pair.map((clip) => withoutPauses(clip.samples)))
    return pair.length > 0 ? [{ ...first, samples, text: pair.map(({ text }) => text).join(' ') }] : []
  })
  return atDesk(async (desk) => {
    await compare(desk, clips, 'In noise: ', withNoise)
    await compare(desk, breathless, 'With no pauses: ')
    await measureHolds(desk, clips)
  })
}
