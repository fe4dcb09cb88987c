import type { Tally } from '../../native/process/tally.ts'
import type { Pieces } from './pieces.ts'

/** Other machines that take pieces of our work. */
export interface Workers {
  readonly count: number
  /** How many pieces of one job keep them all busy. */
  readonly lanes: number
  readonly isConnected: boolean
  readonly tally: Tally
  /** What no worker can take is done `here`. */
  do<Kind extends keyof Pieces>(
    kind: Kind,
    piece: Parameters<Pieces[Kind]>[1],
    signal: AbortSignal,
    here: () => ReturnType<Pieces[Kind]>,
  ): ReturnType<Pieces[Kind]>
}
