import { expect, test } from 'vitest'
import { joined, levelOf } from '../../native/samples.ts'
import { tidied, tidiedOpening } from './joins.ts'

test('an opening and the rest of its clause meet without a step, and end at the usual level', () => {
  const clause = new Float32Array(48_000).map((_, at) => (at < 2400 ? 0 : (at < 9000 ? 0.1 : 0.3) * Math.sin(at / 20)))
  const opening = clause.slice(0, 8000)
  const heard = joined([tidiedOpening(opening), tidied(clause, opening)])
  const whole = tidied(clause)
  expect(heard.length).toBe(whole.length)
  expect(Math.abs(heard[6320] - heard[6319])).toBeLessThan(0.01)
  expect(levelOf(heard.subarray(24_000))).toBeCloseTo(levelOf(whole.subarray(24_000)), 4)
  expect(tidiedOpening(new Float32Array(8000))).toBeUndefined()
})
