import type { CSSProperties } from 'react'
import type { Story } from '../../app/contract/story/schemas.ts'

/** A character has the same tint in the script and on the timeline. Sounds are grey. */
export function tintOf({ cast }: Story, track: string): CSSProperties {
  const index = cast.findIndex(({ character }) => `voice:${character}` === track)
  return { '--tint': index < 0 ? '240 5% 55%' : `${(243 + 137 * index) % 360} 55% 56%` } as CSSProperties
}
