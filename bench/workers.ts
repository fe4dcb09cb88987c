import { Product } from '../e2e/product.ts'
import { Redis } from '../e2e/redis.ts'
import { ffmpeg } from '../e2e/audio.ts'
import { until } from '../e2e/desktop/virtual-desktop.ts'
import { spoken } from '../e2e/speech.ts'
import { judge, median, timed } from './figures.ts'

const TEXT = 'The train was late again, so I walked along the river and reached the office just after nine.'
const [PHRASES, ROUNDS] = [60, 3]

/** One long file, through a server with one worker and then with two. */
export async function run(): Promise<void> {
  const [redis, product, elsewhere] = [await new Redis().start(), new Product(), new Product()]
  const path = product.file('long.wav')
  ffmpeg('-i', spoken(TEXT), '-af', `apad=whole_dur=7,aloop=${PHRASES - 1}:${7 * 22_050}`, '-ar', '16000', path)
  try {
    const { client } = await product.host('node', '--redis', redis.url)
    const transcribe = async (): Promise<unknown> => Array.fromAsync(await client.transcribe({ path }))
    const times: number[] = []
    for (const count of [1, 2]) {
      await redis.worker(elsewhere)
      await until('the server to see the worker', async () =>
        (await client.services()).some(({ name, workers }) => name === 'redis' && workers === count),
      )
      await transcribe()
      const rounds: number[] = []
      while (rounds.length < ROUNDS) rounds.push((await timed(transcribe)).ms)
      times.push(median(rounds))
    }
    judge(
      `Two one-thread workers, × the throughput of one (${Math.round(times[0]!)} ms)`,
      times[0]! / times[1]!,
      'at least',
      1.7,
    )
  } finally {
    await product.stop()
    await elsewhere.stop()
    await redis.stop()
  }
}
