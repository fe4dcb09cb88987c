import { notify } from '../../native/desktop/notify.ts'
import type { Speaking } from '../contract/agent-contract.ts'
import { t } from '../contract/messages.ts'
import type { Core } from '../core.ts'
import type { Player } from '../generations/queue.ts'

const SHOWN_LENGTH = 200

export interface Announcement {
  name: string
  text: string
  signal?: AbortSignal
  /** Nobody else speaks until it has settled. */
  after?: (wasHeard: Promise<boolean>) => Promise<void>
}

/** Plays what agents say: once each, in order, and never over a dictation. */
export class Announcer {
  speaking: Speaking = null
  waiting = 0
  /** Settles when all that has been given so far is over. */
  line: Promise<unknown> = Promise.resolve()
  readonly #core: Core
  #current: AbortController | undefined

  constructor(core: Core) {
    this.#core = core
    core.dictation.escapes.subscribe(() => this.speaking && this.#current?.abort())
    core.events.subscribe((event) => event.type === 'settings' && event.settings.agentsMuted && this.#current?.abort())
  }

  player(announcement: Announcement): Player {
    return (...sound) => {
      const wasHeard = this.line.then(() => this.#play(announcement, ...sound))
      this.waiting++
      this.line = (announcement.after?.(wasHeard) ?? wasHeard).catch(() => {}).finally(() => this.waiting--)
      return wasHeard
    }
  }

  async #play(
    { name, text, signal: left }: Announcement,
    ...[blocks, device, job]: Parameters<Player>
  ): Promise<boolean> {
    const { settings, recognisers, playback, closing } = this.#core
    if (settings.current.agentsMuted) return false
    const signal = AbortSignal.any([job, closing, (this.#current = new AbortController()).signal, left ?? job])
    const show = (): void => this.#show({ name, text: text.slice(0, SHOWN_LENGTH).replace(/\p{Cc}/gu, ' ') })
    let [played, isWhole] = [0, false]
    // After a dictation it goes on from the start of the block that was cut off.
    async function* rest(until: AbortSignal): AsyncGenerator<Float32Array> {
      let at = 0
      show()
      for await (const block of blocks(until)) {
        if ((at += block.length) <= played) continue
        yield block.subarray(Math.max(0, block.length - (at - played)))
        if (until.aborted) return
        played = at
      }
      isWhole = true
    }
    await recognisers.background
      .pass(signal, (until) =>
        playback
          .play(rest, device, until)
          .then(() => void (isWhole || until.throwIfAborted()))
          .finally(() => this.#show(null)),
      )
      .catch((error: unknown) => signal.aborted || Promise.reject(error))
    return isWhole && !signal.aborted
  }

  #show(speaking: Speaking): void {
    this.speaking = speaking
    this.#core.events.publish({ type: 'agent', speaking })
    if (speaking && !this.#core.shell)
      notify(t('agents.speaking', { name: speaking.name }), speaking.text).catch(() => {})
  }
}
