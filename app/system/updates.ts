import * as z from 'zod'
import manifest from '../../package.json' with { type: 'json' }
import { conflict } from '../contract/errors.ts'
import { t } from '../contract/messages.ts'
import type { Update } from '../contract/schemas.ts'
import type { Events } from '../events.ts'
import type { SettingsStore } from '../settings/settings.ts'

const DAY_MS = 86_400_000
const PATIENCE_MS = 15_000

const Release = z.object({
  tag_name: z.string().regex(/^v?\d+\.\d+\.\d+$/),
  html_url: z.url({ protocol: /^https$/ }),
})

/** The release workflow writes its own repository into the manifest. */
function usualFeed(): string | undefined {
  const repository = /^github:(.+)/.exec((manifest as { repository?: string }).repository ?? '')?.[1]
  return process.env.ANTIPHON_RELEASES || (repository && `https://api.github.com/repos/${repository}/releases/latest`)
}

/** Tells of a newer release. It installs nothing, and sends nothing but the request. */
export class Updates {
  state: Update
  readonly #settings: SettingsStore
  readonly #events: Events
  readonly #feed: string | undefined

  constructor({ settings, events }: { settings: SettingsStore; events: Events }, feed = usualFeed()) {
    this.#settings = settings
    this.#events = events
    this.#feed = feed
    this.state = { version: manifest.version, canCheck: !!feed, newer: null }
  }

  async check(): Promise<Update> {
    if (!this.#feed) throw conflict(t('update.noFeed'))
    const failed = (cause: string): Promise<never> => Promise.reject(conflict(t('update.failed', { cause })))
    const response = await fetch(this.#feed, { signal: AbortSignal.timeout(PATIENCE_MS) }).catch((error: Error) =>
      failed((error.cause as { code?: string } | undefined)?.code ?? error.message),
    )
    const { data } = Release.safeParse(await response.json().catch(() => null))
    if (!data) return failed(`HTTP ${response.status}`)
    const version = data.tag_name.replace('v', '')
    const isNewer = version.localeCompare(manifest.version, 'en', { numeric: true }) > 0
    this.state = { ...this.state, newer: isNewer ? { version, url: data.html_url } : null }
    this.#events.publish({ type: 'changed', what: 'update' })
    return this.state
  }

  /** While the setting is on: at once, and then daily. Being offline is no news. */
  start(signal: AbortSignal): void {
    let daily: NodeJS.Timeout | undefined
    const check = (): void => void this.check().catch(() => {})
    const follow = (): void => {
      const isWanted = this.#settings.current.checkForUpdates && !signal.aborted
      if (isWanted === (daily !== undefined)) return
      clearInterval(daily)
      daily = isWanted ? setInterval(check, DAY_MS) : undefined
      if (isWanted) check()
    }
    this.#events.subscribe(({ type }) => type === 'settings' && follow(), signal)
    signal.addEventListener('abort', follow)
    follow()
  }
}
