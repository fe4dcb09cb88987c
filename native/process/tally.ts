/** Each call moves the running latency this far towards its own. */
const SMOOTHING = 0.2

/** How the calls to one service have gone. A cancelled call counts for nothing. */
export class Tally {
  calls = 0
  failures = 0
  seconds = 0
  latencyMs: number | undefined
  /** Of the last call, if it failed. */
  problem: string | undefined

  async time<T>(call: Promise<T>, signal?: AbortSignal): Promise<T> {
    const start = performance.now()
    try {
      const result = await call
      const ms = performance.now() - start
      this.calls++
      this.seconds += ms / 1000
      this.latencyMs = ms + (1 - SMOOTHING) * ((this.latencyMs ?? ms) - ms)
      this.problem = undefined
      return result
    } catch (error) {
      if (!signal?.aborted) [this.failures, this.problem] = [this.failures + 1, (error as Error).message]
      throw error
    }
  }
}
