import type { Utterance } from './recogniser.ts'

/** Guesses how `tokens` go on, from the place in an earlier hypothesis that best matches their end. */
export function continuation(tokens: number[], draft: number[]): number[] {
  if (tokens.length === 0) return draft
  let best = { matched: 0, end: draft.length }
  for (let end = 1; end <= draft.length; end++) {
    let matched = 0
    while (matched < Math.min(end, tokens.length) && draft[end - 1 - matched] === tokens.at(-1 - matched)) matched++
    if (matched > best.matched) best = { matched, end }
  }
  return draft.slice(best.end)
}

function repeatLength(tokens: number[], period: number): number {
  let run = 0
  while (run + period < tokens.length && tokens.at(-1 - run) === tokens.at(-1 - run - period)) run++
  return run
}

const LOOP_TOKENS = 24
const LOOP_REPEATS = 4

/** How many of the last tokens are a decoder stuck repeating itself; 0 when it is not. */
export function loopLength(tokens: number[]): number {
  for (let period = 1; period * LOOP_REPEATS <= tokens.length; period++) {
    const run = repeatLength(tokens, period)
    if (run + period >= Math.max(LOOP_TOKENS, period * LOOP_REPEATS)) return run
  }
  return 0
}

/** No one says this many tokens in as many encoder states, which is a tenth of a second. */
const CROWD = 4
const UNSURE_OPENING = 0.5

/**
 * How many of the last tokens have no sound of their own: a sentence said over again, or a sign-off made of silence.
 * Either crowds the alignment, which a speaker who does repeat a sentence or sign off does not.
 */
export function unspokenLength(steps: { token: number; state: number; confidence: number }[]): number {
  const isCrowded = (at: number): boolean => (steps[at + CROWD - 1]?.state ?? Infinity) - steps[at]!.state <= CROWD
  if (!steps.some((_, at) => isCrowded(at))) return 0
  // The last step is the end mark, or where a decoder that found none was stopped.
  const tokens = steps.slice(0, -1).map(({ token }) => token)
  for (let period = CROWD; 2 * period <= tokens.length; period++) {
    const run = repeatLength(tokens, period)
    if (run >= period) return run + 1
  }
  const opening = steps.length - CROWD
  return opening > 0 && isCrowded(opening) && steps[opening]!.confidence < UNSURE_OPENING ? CROWD : 0
}

/** In seconds. A draft's last words were heard without what follows them; before those, so much is context enough. */
const [UNSURE, CONTEXT] = [0.7, 1.3]
const LEAST_GIVEN = 3
/** Leaving out less than this saves too little. */
const WORTH_SKIPPING = 1

/** Only a sentence's opening shows that it needs a question mark. Moonshine speaks English. */
const QUESTION =
  /(^|[.!?,]) ?((and|but|so) )?(wh(o|at|en|ere|y|ich|ose)|how|(is|are|was|were|do|does|did|have|has|could|would|should)(n't)?|can|will|won't|shall|may|am)\b[^.!?]*$/i

/**
 * Where to take a draft up again: its first `skipped` tokens and their audio are left out, and
 * the `given` ones after them are not questioned. So the work does not grow with the phrase.
 */
export function resumption(goesOn: Utterance['goesOn'], pieces: string[]): { skipped: number; given: number } {
  const { marks = [], seconds = 0 } = goesOn ?? {}
  const lastWordBy = (time: number, most: number): number =>
    marks.findLastIndex(({ start }, index) => index <= most && start <= time && pieces[index]!.startsWith(' '))
  const open = lastWordBy(seconds - UNSURE, Infinity)
  const skipped = lastWordBy((marks[open]?.start ?? 0) - CONTEXT, open - LEAST_GIVEN)
  return (marks[skipped]?.start ?? 0) < WORTH_SKIPPING || QUESTION.test(pieces.slice(0, skipped).join(''))
    ? { skipped: 0, given: 0 }
    : { skipped, given: open - skipped }
}
