import { expect, test } from 'vitest'
import { joined, levelOf, peakOf, slices } from '../../native/samples.ts'
import { pitchOf, semitones } from '../../native/speech/pitch.ts'
import { Chain } from '../contract/effects.ts'
import { withEffects } from './chain.ts'
import { stretched } from './stretch.ts'

const RATE = 24_000
const tone = (hertz, level = 0.1, seconds = 1) =>
  new Float32Array(seconds * RATE).map((_, at) => level * Math.sin((2 * Math.PI * hertz * at) / RATE))
const click = new Float32Array(100).fill(0.5, 0, 1)
const run = async (samples, chain, size = 5000) =>
  joined(await Array.fromAsync(withEffects(slices(samples, size), chain)))
const apply = (samples, type, params) => run(samples, [{ type, params }])
const gainOf = async (samples, type, params) =>
  20 * Math.log10(levelOf((await apply(samples, type, params)).subarray(RATE / 2, RATE)) / levelOf(samples))

test('gain is exact, and what would clip is rounded off', async () => {
  expect(await gainOf(tone(440), 'gain', { gain_db: -6 })).toBeCloseTo(-6, 1)
  expect(peakOf(await apply(tone(440), 'gain', { gain_db: 40 }))).toBeLessThan(1)
})

test.each([
  ['highpass', 5000, 125],
  ['lowpass', 125, 4000],
])('%s is 3 dB down at its cut-off', async (type, kept, cut) => {
  const params = { cutoff_frequency_hz: 1000 }
  expect(await gainOf(tone(kept), type, params)).toBeCloseTo(0, 1)
  expect(await gainOf(tone(1000), type, params)).toBeCloseTo(-3, 1)
  expect(await gainOf(tone(cut), type, params)).toBeLessThan(-24)
})

test('the compressor divides what is over its threshold by its ratio', async () => {
  const params = { threshold_db: -20, ratio: 4, attack_ms: 0.1 }
  expect(await gainOf(tone(440, 0.05), 'compressor', params)).toBeCloseTo(0, 1)
  expect(await gainOf(tone(440, 0.1 * 10 ** (16 / 20)), 'compressor', params)).toBeCloseTo(-12, 0)
})

test('delay repeats on time, and its tail is kept', async () => {
  const echoes = await apply(click, 'delay', { delay_seconds: 0.5, feedback: 0.5, mix: 0.5 })
  expect([0, 0.25, 0.5, 1, 1.5].map((seconds) => echoes[seconds * RATE])).toEqual([0.25, 0, 0.25, 0.125, 0.0625])
  expect(peakOf(echoes.subarray(-RATE / 2))).toBeLessThan(0.002)
})

test('a larger room rings longer, and each of its parameters is heard', async () => {
  const burst = click
  const tail = async (params) => (await apply(burst, 'reverb', params)).subarray(burst.length)
  const usual = await tail({})
  expect((await tail({ room_size: 0.9 })).length).toBeGreaterThan(2 * usual.length)
  expect(await tail({ wet_level: 0 })).toHaveLength(0)
  for (const params of [{ damping: 1 }, { width: 0 }])
    expect(levelOf((await tail(params)).subarray(0, 4800))).toBeLessThan(0.95 * levelOf(usual.subarray(0, 4800)))
  expect(await gainOf(tone(440), 'reverb', { wet_level: 0, dry_level: 0.25 })).toBeCloseTo(-6, 1)
})

test('chorus sways the pitch of its copy at its rate', async () => {
  const copy = await apply(tone(200, 0.1, 2), 'chorus', { rate_hz: 1, depth: 1, centre_delay_ms: 20, mix: 1 })
  const around = (seconds) => pitchOf(copy.subarray((seconds - 0.05) * RATE, (seconds + 0.05) * RATE))
  // A swing of 10 ms, once a second, is 6.3% at its fastest.
  expect([around(0.25), around(0.5), around(1)]).toEqual(
    [200, 212.6, 187.4].map((hertz) => expect.closeTo(hertz, -0.5)),
  )
})

test.each([-12, -3, 7, 12])('a shift of %i semitones keeps the length', async (shift) => {
  const shifted = await apply(tone(180), 'pitch_shift', { semitones: shift })
  expect(semitones(180, pitchOf(shifted))).toBeCloseTo(shift, 1)
  expect(Math.abs(shifted.length - RATE)).toBeLessThan(10)
})

test.each([0.5, 0.8, 1.5, 2])('a speed of %f keeps the pitch and the level, with no clicks', (speed) => {
  const changed = stretched(tone(110), speed)
  const middle = changed.subarray(0, -2000)
  expect(changed).toHaveLength(Math.round(RATE / speed))
  expect(pitchOf(changed)).toBeCloseTo(110, 0)
  expect(levelOf(middle)).toBeCloseTo(levelOf(tone(110)), 2)
  expect(peakOf(middle.subarray(1).map((sample, at) => sample - middle[at]))).toBeLessThan(0.004)
})

test('the result does not depend on the size of the blocks, and a disabled effect is skipped', async () => {
  const chain = [{ type: 'reverb' }, { type: 'delay' }, { type: 'pitch_shift', params: { semitones: 12 } }]
  expect(await run(tone(200), chain, 777)).toEqual(
    await run(tone(200), [...chain, { type: 'gain', enabled: false, params: { gain_db: 9 } }], RATE),
  )
})

test('a bad chain names its fault', () => {
  const fault = (params) => Chain.safeParse([{ type: 'gain', params }]).error.issues[0].message
  expect([fault({ gain_db: 41 }), fault({ volume: 1 })]).toEqual([
    'gain_db must be from -40 to 40.',
    'gain has no "volume". It has gain_db.',
  ])
})
