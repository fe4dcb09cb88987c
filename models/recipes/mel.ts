const RATE = 16_000
export const BINS = 201

/** Slaney's scale, which is linear to 1 kHz and logarithmic above. */
export function bandEdges(bands: number): number[] {
  const step = Math.log(6.4) / 27
  const top = 15 + Math.log(RATE / 2 / 1000) / step
  return Array.from({ length: bands + 2 }, (_, index) => (index * top) / (bands + 1)).map((mel) =>
    mel < 15 ? (mel * 200) / 3 : 1000 * Math.exp(step * (mel - 15)),
  )
}

/** How much of a Fourier bin's power goes to a band. */
export function melWeight(edges: number[], band: number, bin: number): number {
  const [low, centre, high] = edges.slice(band) as [number, number, number]
  const hertz = (bin * RATE) / (2 * (BINS - 1))
  return (Math.max(0, Math.min((hertz - low) / (centre - low), (high - hertz) / (high - centre))) * 2) / (high - low)
}
