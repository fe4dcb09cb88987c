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

const LOOP_TOKENS = 24
const LOOP_REPEATS = 4

/** How many of the last tokens are a decoder stuck repeating itself; 0 when it is not. */
export function loopLength(tokens: number[]): number {
  for (let period = 1; period * LOOP_REPEATS <= tokens.length; period++) {
    let run = 0
    while (run + period < tokens.length && tokens.at(-1 - run) === tokens.at(-1 - run - period)) run++
    if (run + period >= Math.max(LOOP_TOKENS, period * LOOP_REPEATS)) return run
  }
  return 0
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
