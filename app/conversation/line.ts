import { setTimeout as sleep } from 'node:timers/promises'
import { VOICE_RATE } from '../../native/speech/voice.ts'

/** Enough to ride out a busy moment on the way. */
const SOCKET_LEAD_SECONDS = 0.2

/** Where speech is heard: the loudspeakers, a socket, or one day a telephone. It takes blocks as fast as they are heard. */
export interface Line {
  /** The seconds that it has taken and not yet played. */
  lead: number
  /** Resolves when all has been heard. */
  play: (blocks: (signal: AbortSignal) => AsyncIterable<Float32Array>, signal: AbortSignal) => Promise<void>
}

/** Sends in real time, so that little is left at the other end when the speech is stopped, and we know what was heard. */
export function pacedLine(send: (block: Float32Array) => Promise<void>): Line {
  return {
    lead: SOCKET_LEAD_SECONDS,
    async play(blocks, signal) {
      let endsAt = 0
      const until = (time: number): Promise<void> => sleep(Math.max(0, time - performance.now()), undefined, { signal })
      for await (const block of blocks(signal)) {
        await send(block)
        endsAt = Math.max(endsAt, performance.now()) + (1000 * block.length) / VOICE_RATE
        await until(endsAt - 1000 * SOCKET_LEAD_SECONDS)
      }
      await until(endsAt)
    },
  }
}
