import { execFileSync } from 'node:child_process'
import { PitchDetector } from 'pitchy'

const RATE = 16_000
const FRAME = RATE / 100

export function ffmpeg(...args: string[]): Buffer {
  return execFileSync('ffmpeg', ['-v', 'error', '-y', ...args], { maxBuffer: Infinity })
}

// oxlint-disable-next-line typescript/no-explicit-any
export function probe(file: string): any {
  return JSON.parse(
    execFileSync('ffprobe', ['-v', 'error', '-of', 'json', '-show_format', '-show_streams', '-show_chapters', file], {
      encoding: 'utf8',
    }),
  )
}

/** Mono at 16 kHz. */
export function samplesOf(file: string): Float32Array {
  return new Float32Array(Uint8Array.from(ffmpeg('-i', file, '-f', 'f32le', '-ac', '1', '-ar', `${RATE}`, '-')).buffer)
}

export function decibels(samples: Float32Array): number {
  return 10 * Math.log10(samples.reduce((sum, sample) => sum + sample * sample, 1e-12) / samples.length)
}

/** The stretches of sound, in seconds, that lie at least `gap` apart. */
export function sounds(samples: Float32Array, gap = 0.25): { start: number; end: number }[] {
  const found: { start: number; end: number }[] = []
  for (let at = 0; at + FRAME <= samples.length; at += FRAME) {
    if (decibels(samples.subarray(at, at + FRAME)) < -50) continue
    const last = found.at(-1)
    if (last && at / RATE - last.end < gap) last.end = (at + FRAME) / RATE
    else found.push({ start: at / RATE, end: (at + FRAME) / RATE })
  }
  return found
}

/** The median pitch, in semitones above 100 Hz. */
export function pitchOf(samples: Float32Array): number {
  const detector = PitchDetector.forFloat32Array(4 * FRAME)
  const floor = decibels(samples) - 10
  const pitches: number[] = []
  for (let at = 0; at + 4 * FRAME <= samples.length; at += FRAME) {
    const window = samples.subarray(at, at + 4 * FRAME)
    const [hertz, clarity] = decibels(window) > floor ? detector.findPitch(window, RATE) : [0, 0]
    if (clarity > 0.85 && hertz > 55 && hertz < 500) pitches.push(hertz)
  }
  return 12 * Math.log2(pitches.sort((a, b) => a - b)[pitches.length >> 1]! / 100)
}
