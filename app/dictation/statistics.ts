import type { Statistics as Summary } from '../contract/dictation-schemas.ts'
import type { Events } from '../events.ts'
import type { Database } from '../storage/database.ts'

const SHOWN_DAYS = 30
const MILESTONES = [0, 100, 1000, 5000, 10_000, 25_000, 50_000, 100_000, 250_000, 500_000, 1_000_000]

interface Day {
  day: string
  words: number
  seconds: number
  dictations: number
}

/** The local date, some days before another. */
function dayBefore(now: Date, days: number): string {
  return new Date(Date.UTC(now.getFullYear(), now.getMonth(), now.getDate() - days)).toISOString().slice(0, 10)
}

const pace = ({ words = 0, seconds = 0 }: Partial<Day> = {}): number =>
  seconds > 0 ? Math.round((60 * words) / seconds) : 0

/** Counts for each day. They hold no text, and outlast the captures that they came from. */
export class Statistics {
  readonly #database: Database
  readonly #events: Events

  constructor(database: Database, events: Events) {
    this.#database = database
    this.#events = events
  }

  count(text: string, seconds: number, now = new Date()): void {
    const words = [...new Intl.Segmenter(undefined, { granularity: 'word' }).segment(text)].filter(
      ({ isWordLike }) => isWordLike,
    ).length
    if (words === 0) return
    this.#database
      .prepare(
        `INSERT INTO days (day, words, seconds, dictations) VALUES (?, ?, ?, 1) ON CONFLICT DO UPDATE
         SET words = words + excluded.words, seconds = seconds + excluded.seconds, dictations = dictations + 1`,
      )
      .run(dayBefore(now, 0), words, seconds)
    this.#events.publish({ type: 'changed', what: 'statistics' })
  }

  summary(typingSpeed: number, now = new Date()): Summary {
    const rows = this.#database.prepare('SELECT * FROM days ORDER BY day').all() as Day[]
    const total = (field: Exclude<keyof Day, 'day'>): number => rows.reduce((sum, row) => sum + row[field], 0)
    const [words, seconds] = [total('words'), total('seconds')]
    const streaks = new Map<string, number>()
    for (const { day } of rows) streaks.set(day, 1 + (streaks.get(dayBefore(new Date(`${day}T12:00`), 1)) ?? 0))
    return {
      words,
      dictations: total('dictations'),
      wordsPerMinute: pace({ words, seconds }),
      minutesSaved: Math.max(0, Math.round(10 * (words / typingSpeed - seconds / 60)) / 10),
      // Today is not over, so it cannot have broken one.
      streak: streaks.get(dayBefore(now, 0)) ?? streaks.get(dayBefore(now, 1)) ?? 0,
      longestStreak: Math.max(0, ...streaks.values()),
      milestone: {
        reached: words >= 1e6 ? words - (words % 1e6) : MILESTONES.findLast((each) => each <= words)!,
        next: MILESTONES.find((each) => each > words) ?? words - (words % 1e6) + 1e6,
      },
      days: Array.from({ length: SHOWN_DAYS }, (_, index) => dayBefore(now, SHOWN_DAYS - 1 - index)).map((day) => {
        const row = rows.find((each) => each.day === day)
        return { day, words: row?.words ?? 0, wordsPerMinute: pace(row) }
      }),
    }
  }

  reset(): void {
    this.#database.exec('DELETE FROM days')
    this.#events.publish({ type: 'changed', what: 'statistics' })
  }
}
