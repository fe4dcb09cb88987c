import { createHmac, timingSafeEqual } from 'node:crypto'
import path from 'node:path'

export const MEDIA_PREFIX = '/media'

export function sameSecret(given: string, expected: string): boolean {
  const [a, b] = [Buffer.from(given), Buffer.from(expected)]
  return a.length === b.length && timingSafeEqual(a, b)
}

/** An audio element cannot send a token, so each file's link carries a signature for that file alone. */
export class MediaLinks {
  readonly #root: string
  readonly #secret: string

  constructor(root: string, secret: string) {
    this.#root = root
    this.#secret = secret
  }

  file(folder: string, name: string): string {
    return path.join(this.#root, folder, name)
  }

  url(folder: string, name: string): string {
    return `${MEDIA_PREFIX}/${folder}/${name}?key=${this.#sign(folder, name)}`
  }

  verify(folder: string, name: string, key: string): boolean {
    return sameSecret(key, this.#sign(folder, name))
  }

  #sign(folder: string, name: string): string {
    return createHmac('sha256', this.#secret).update(`${folder}/${name}`).digest('hex').slice(0, 32)
  }
}
