/** The state at which each token begins, on the path through the audio that gathers the most attention. Each row is one token's. */
export function align(rows: Float32Array[]): number[] {
  const length = rows[0]?.length ?? 0
  // Each state's attention is shared out among the tokens, so that one faint everywhere still gets its place.
  const norms = new Float32Array(length).map((_, state) =>
    Math.sqrt(rows.reduce((sum, row) => sum + row[state]! ** 2, 1e-12)),
  )
  const begins = rows.map(() => new Uint8Array(length))
  let above = new Float32Array(length + 1).fill(-Infinity).fill(0, 0, 1)
  for (const [token, row] of rows.entries()) {
    const best = new Float32Array(length + 1).fill(-Infinity)
    for (let state = 0; state < length; state++) {
      begins[token]![state] = Number(above[state]! >= best[state]!)
      best[state + 1] = row[state]! / norms[state]! + Math.max(above[state]!, best[state]!)
    }
    above = best
  }
  const starts = rows.map(() => 0)
  for (let [token, state] = [rows.length - 1, length - 1]; token >= 0 && state >= 0; state--)
    if (begins[token]![state]) starts[token--] = state
  return starts
}
