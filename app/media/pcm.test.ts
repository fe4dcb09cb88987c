import { execFileSync } from 'node:child_process'
import { expect, test } from 'vitest'
import { joined, levelOf, slices } from '../../native/samples.ts'
import { rawDecoder, rawEncoder } from './pcm.ts'

const tone = (hertz, rate) => new Float32Array(rate).map((_, at) => 0.5 * Math.sin((2 * Math.PI * hertz * at) / rate))
const miss = (a, b) => levelOf(a.subarray(200, 7000).map((sample, at) => sample - b[200 + at]))

test.each(['mulaw', 'alaw'])('%s agrees with FFmpeg, byte for byte', (encoding) => {
  const input = Buffer.from(Array.from({ length: 256 }, (_, byte) => byte))
  const theirs = execFileSync('ffmpeg', ['-v', 'error', '-f', encoding, '-i', '-', '-f', 'f32le', '-'], { input })
  const decode = rawDecoder({ encoding, rate: 8000, channels: 1 }, 8000)
  expect(decode(input)).toEqual(new Float32Array(Uint8Array.from(theirs).buffer))
  expect(miss(decode(Buffer.from(rawEncoder(encoding, 8000, 8000)(tone(440, 8000)))), tone(440, 8000))).toBeLessThan(
    0.008,
  )
})

test.each([8000, 22_050, 44_100, 48_000])('%i Hz, cut inside its samples, keeps its tone', (rate) => {
  const decode = rawDecoder({ encoding: 'linear32', rate, channels: 1 }, 16_000)
  const heard = joined(slices(Buffer.from(tone(1000, rate).buffer), 333).map(decode))
  expect(heard.length).toBeGreaterThan(15_950)
  expect(miss(heard, tone(1000, 16_000))).toBeLessThan(0.001)
})

test('what lies above the new rate is removed, not folded down', () => {
  expect(
    levelOf(
      rawDecoder({ encoding: 'linear32', rate: 48_000, channels: 1 }, 16_000)(Buffer.from(tone(11_000, 48_000).buffer)),
    ),
  ).toBeLessThan(0.003)
})
