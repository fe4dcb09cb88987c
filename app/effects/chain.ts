import { setImmediate as nextTurn } from 'node:timers/promises'
import { slices } from '../../native/samples.ts'
import { parametersOf, type Effect } from '../contract/effects.ts'
import { PROCESSORS, type Processor } from './processors.ts'

/** Short enough that a dictation is never kept waiting. */
const SLICE = 8192
const KNEE = 0.9

type Blocks = AsyncIterable<Float32Array>

/** Rounds off what would otherwise clip. */
const LIMITER: Processor = {
  push: (samples) =>
    samples.map((x) =>
      Math.abs(x) <= KNEE ? x : Math.sign(x) * (KNEE + 0.09 * Math.tanh((Math.abs(x) - KNEE) / 0.09)),
    ),
  end: () => [],
}

async function* through(blocks: Blocks, processor: Processor): Blocks {
  for await (const block of blocks) {
    for (const slice of slices(block, SLICE)) {
      yield processor.push(slice)
      await nextTurn()
    }
  }
  yield* processor.end()
}

/** Runs the effects in order. Each one's tail goes on through those after it. */
export function withEffects(blocks: Blocks, chain: Effect[]): Blocks {
  const processors = chain
    .filter(({ enabled = true }) => enabled)
    .map(({ type, params }) =>
      PROCESSORS[type]({
        ...Object.fromEntries(parametersOf(type).map(({ name, usual }) => [name, usual])),
        ...params,
      } as never),
    )
  return processors.length === 0 ? blocks : [...processors, LIMITER].reduce(through, blocks)
}
