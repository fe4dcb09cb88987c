import { writeFileSync } from 'node:fs'
import { setTimeout as sleep } from 'node:timers/promises'
import { ffmpeg } from '../e2e/audio.ts'
import type { Desk } from './desk.ts'
import { judge, median, timed } from './figures.ts'
import { percentOfCore } from './footprint.ts'

const [SETTLING_SECONDS, QUIET_SECONDS] = [15, 30]
const SYLLABLES = 'ka ren mi to sha vel dor ni lu ber'.split(' ')

/** 850 names, 100 replacements, 40 snippets and 10 patterns. */
function vocabulary(): string {
  const rows = Array.from({ length: 1000 }, (_, index) => {
    const name = Array.from(String(index).padStart(3, '0'), (digit) => SYLLABLES[Number(digit)]).join('')
    if (index < 850) return `word,,${name[0]!.toUpperCase()}${name.slice(1)}`
    return index < 950
      ? `replace,the ${name},x`
      : index < 990
        ? `snippet,insert ${name},x`
        : `pattern,${name} (\\d+),$1`
  })
  return ['kind,heard,written', ...rows].join('\n')
}

/** What clean-up adds to each wait, and what hands-free costs while nobody speaks. */
export async function measureAllDay(
  { desktop, product, host: { client, child } }: Desk,
  texts: string[],
  baselineMs: number,
): Promise<void> {
  writeFileSync(product.file('vocabulary.csv'), vocabulary())
  await product.ok('vocabulary', 'import', 'vocabulary.csv')
  const cost = async (text: string, mode: string): Promise<number> =>
    (await timed(() => client.refine({ text, mode, language: 'en' }))).ms
  // A dictation compiles the vocabulary while its key is held.
  await cost('Warm.', 'clean')
  const added: number[] = []
  for (const text of texts) added.push((await cost(text, 'clean')) - (await cost(text, 'raw')))
  judge('Clean mode with 1,000 entries, % of A', (100 * median(added)) / baselineMs, 'at most', 5)

  // The desk microphone is held at 10 ms blocks by the tests' own player, which a real one is not.
  const line = await desktop.plugInLine('Room')
  await desktop.run('pactl', 'set-default-source', 'Room')
  const noise = `anoisesrc=d=${SETTLING_SECONDS + QUIET_SECONDS + 2}:c=pink:a=0.01:seed=1:r=16000`
  const room = line.feed(ffmpeg('-f', 'lavfi', '-i', noise, '-f', 's16le', '-'), 1)
  await client.dictation.handsFree({ state: 'on' })
  await sleep(1000 * SETTLING_SECONDS)
  judge('Hands-free in a quiet room, % of a core', await percentOfCore(child, QUIET_SECONDS), 'at most', 3)
  await room
}
