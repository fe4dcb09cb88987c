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
