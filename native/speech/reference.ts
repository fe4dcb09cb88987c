const SILENCE_SECONDS = 0.5
const PAUSE_SECONDS = 0.15

/**
 * A cloning model carries on from where its sample stops, so a sample that stops in a word leaks
 * into the speech. This ends it in silence: within `seconds`, and then at the best pause.
 */
export function cleanEnding(samples: Float32Array, sampleRate: number, seconds = Infinity): Float32Array {
  const silence = Math.round(SILENCE_SECONDS * sampleRate)
  const pause = Math.round(PAUSE_SECONDS * sampleRate)
  const room = seconds * sampleRate - silence
  let end = samples.length
  if (end > room) {
    let least = Infinity
    for (let at = Math.floor(room / 2); at + pause <= room; at += pause >> 3) {
      const energy = samples.subarray(at, at + pause).reduce((sum, sample) => sum + sample * sample, 0)
      if (energy <= least) [least, end] = [energy, at + pause]
    }
  }
  const ended = new Float32Array(end + silence)
  ended.set(samples.subarray(0, end).map((sample, at) => sample * Math.min(1, (end - at) / (pause / 5))))
  return ended
}
