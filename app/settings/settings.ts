import { DEFAULT_SETTINGS, Settings } from '../contract/settings.ts'
import type { Events } from '../events.ts'
import type { Database } from '../storage/database.ts'

export class SettingsStore {
  #current = DEFAULT_SETTINGS
  readonly #database: Database
  readonly #events: Events
  readonly #owners: SettingsStore | undefined

  /** A member's models are those that the owner has chosen. */
  constructor(database: Database, events: Events, owners?: SettingsStore) {
    this.#owners = owners
    this.#database = database
    this.#events = events
    this.reload()
  }

  /** For a core that does not own the data folder, where another may have changed them. */
  reload(): void {
    const rows = this.#database.prepare('SELECT key, value FROM settings').all() as { key: string; value: string }[]
    this.#current = Settings.parse({
      ...DEFAULT_SETTINGS,
      ...Object.fromEntries(rows.map(({ key, value }) => [key, JSON.parse(value)])),
    })
  }

  get current(): Settings {
    if (!this.#owners) return this.#current
    const { recogniser, languageModel, policy } = this.#owners.current
    return { ...this.#current, recogniser, languageModel, policy }
  }

  update(changes: Partial<Settings>): Settings {
    const entries = Object.entries(changes).filter(([, value]) => value !== undefined)
    const save = this.#database.prepare('INSERT OR REPLACE INTO settings (key, value) VALUES (?, ?)')
    this.#database.transaction(() => entries.forEach(([key, value]) => save.run(key, JSON.stringify(value))))()
    this.#current = { ...this.#current, ...Object.fromEntries(entries) }
    this.#events.publish({ type: 'settings', settings: this.#current })
    return this.#current
  }
}
