/** Channels this strongly opposed hold the same sound with a wire crossed. */
const OUT_OF_PHASE = -0.5

function dot(samples: Float32Array, channels: number, i: number, j: number): number {
  let sum = 0
  for (let at = 0; at < samples.length; at += channels) sum += samples[at + i]! * samples[at + j]!
  return sum
}

/** Mixes interleaved channels to one, turning over any that would cancel the loudest. */
export function downmix(samples: Float32Array, channels: number): Float32Array {
  if (channels === 1) return samples
  const energies = Array.from({ length: channels }, (_, channel) => dot(samples, channels, channel, channel))
  const loudest = energies.indexOf(Math.max(...energies))
  const mono = new Float32Array(samples.length / channels)
  for (const [channel, energy] of energies.entries()) {
    const opposed = dot(samples, channels, channel, loudest) < OUT_OF_PHASE * Math.sqrt(energy * energies[loudest]!)
    const weight = (opposed ? -1 : 1) / channels
    for (let at = 0; at < mono.length; at++) mono[at]! += weight * samples[at * channels + channel]!
  }
  return mono
}
