import { quantile } from '../../native/samples.ts'
import { frames, VOICED, type Activity } from '../transcription/phrases.ts'

const LONGEST = frames(25_000)
const PAUSE = frames(130)
const MARGIN = frames(200)
/** Speech this many times louder than the room, 30 dB, is as clean as matters. */
const CLEAN_RATIO = 30

export interface Heard extends Activity {
  clipped: boolean[]
}

/** How many times louder the speech is than the room. */
export function clarityOf({ probabilities, levels }: Activity, from: number, to: number): number {
  const stretch = levels.slice(from, to)
  const speech = stretch.filter((_, at) => probabilities[from + at]! >= VOICED)
  const pauses = stretch.filter((_, at) => probabilities[from + at]! < VOICED)
  return quantile(speech, 0.75) / Math.max(1e-6, pauses.length > 0 ? quantile(pauses, 0.5) : quantile(stretch, 0.03))
}

function runsOfSpeech({ probabilities }: Activity): { start: number; end: number }[] {
  const runs: { start: number; end: number }[] = []
  for (const [at, probability] of probabilities.entries()) {
    const last = runs.at(-1)
    if (probability < VOICED) continue
    if (last && at - last.end < PAUSE && at - last.start < LONGEST) last.end = at + 1
    else runs.push({ start: at, end: at + 1 })
  }
  return runs
}

/** Its length, less for clipping and for noise in the pause after it. */
function worthOf(heard: Heard, start: number, end: number): number {
  const speech = heard.probabilities
    .slice(start, end)
    .reduce((sum, probability, at) => sum + probability * (heard.clipped[start + at] ? 0.1 : 1), 0)
  return speech * Math.min(1, Math.log(1 + clarityOf(heard, start, end + PAUSE)) / Math.log(CLEAN_RATIO))
}

/** The frames, from one pause to another, with the most clean speech in them. */
export function bestStretch(heard: Heard): { start: number; end: number } | undefined {
  const runs = runsOfSpeech(heard)
  const worths = runs.map(({ start, end }) => worthOf(heard, start, end))
  let best: { start: number; end: number; score: number } | undefined
  let last = 0
  for (const [first, { start }] of runs.entries()) {
    while ((runs[last + 1]?.end ?? Infinity) - start <= LONGEST || last < first) last++
    const { end } = runs[last]!
    const score = worths.slice(first, last + 1).reduce((sum, worth) => sum + worth)
    if (best && score <= best.score) continue
    // The margins stop short of the neighbouring speech.
    const [before, after] = [runs[first - 1]?.end ?? -Infinity, runs[last + 1]?.start ?? Infinity]
    best = {
      score,
      start: Math.max(0, start - MARGIN, Math.floor((before + start) / 2)),
      end: Math.min(heard.levels.length, end + MARGIN, Math.floor((end + after) / 2)),
    }
  }
  return best && { start: best.start, end: best.end }
}
