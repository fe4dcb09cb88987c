import os from 'node:os'
import { RECOGNISERS } from './recogniser-catalog.ts'

const CORES = os.availableParallelism()
const MACHINE = {
  /** The least speed at which a model keeps up with dictation. */
  speed: process.platform === 'darwin' && process.arch === 'arm64' ? 1 : CORES >= 8 ? 2 : CORES >= 4 ? 3 : 5,
  gigabytes: os.totalmem() / 4e9,
}

/** The most accurate recogniser for a language that is quick enough here and fits; or else the quickest. */
export function recommended(language: string, { speed, gigabytes } = MACHINE): string | undefined {
  // English has choice enough among the free ones.
  const knowing = RECOGNISERS.filter(
    ({ languages, terms }) => languages.includes(language) && !(terms && language === 'en'),
  )
  const shortfall = ({ rating }: (typeof knowing)[0]): number =>
    Math.max(0, speed - rating!.speed) + 10 * Math.max(0, rating!.gigabytes - gigabytes)
  return knowing.sort((a, b) => shortfall(a) - shortfall(b) || a.rating!.errors - b.rating!.errors)[0]?.id
}
