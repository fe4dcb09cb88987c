import { expect, test } from 'vitest'
import { isCollected } from '../garbage.test-data.ts'
import { Utterance } from './utterance.ts'

const call = new AbortController()

test('what has been said is not kept in memory while the call goes on', async () => {
  const speech = { plan: () => ({ effects: [] }), render: () => [new Float32Array(2400)] }
  let heard = 0
  const line = {
    lead: 0,
    async play(blocks, signal) {
      for await (const block of blocks(signal)) heard += block.length
    },
  }
  const say = async () => {
    const utterance = new Utterance({ speech }, {}, 'Hello.', AbortSignal.any([call.signal]))
    await utterance.play(line)
    return new WeakRef(utterance)
  }
  expect([await isCollected(await say()), heard]).toEqual([true, 2400])
})
