export function dot(a: number[], b: number[]): number {
  return a.reduce((sum, value, index) => sum + value * b[index]!, 0)
}

/** `a` plus `factor` times `b`. */
export function plus(a: number[], b: number[], factor = 1): number[] {
  return a.map((value, index) => value + factor * b[index]!)
}

export function mean(vectors: number[][]): number[] {
  return vectors.reduce(
    (sum, vector) => plus(sum, vector, 1 / vectors.length),
    vectors[0]!.map(() => 0),
  )
}

export function unit(vector: number[]): number[] {
  const length = Math.hypot(...vector)
  return vector.map((value) => value / length)
}

/** Ridge regression: the weights on `vectors` that come nearest the goal, with a penalty on their size. */
export function ridge(vectors: number[][], goal: number[], penalty: number): number[] {
  const rows = vectors.map((vector, row) => [
    ...vectors.map((other, column) => dot(vector, other) + (row === column ? penalty : 0)),
    dot(vector, goal),
  ])
  // The matrix is positive definite, so elimination needs no pivoting.
  for (let pivot = 0; pivot < rows.length; pivot++) {
    for (const [index, row] of rows.entries())
      if (index !== pivot) rows[index] = plus(row, rows[pivot]!, -row[pivot]! / rows[pivot]![pivot]!)
  }
  return rows.map((row, index) => row.at(-1)! / row[index]!)
}
