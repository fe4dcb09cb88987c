import { createHash } from 'node:crypto'
import { existsSync, rmSync } from 'node:fs'
import { surviving } from '../../native/process/supervised.ts'
import { joined } from '../../native/samples.ts'
import { VOICE_RATE } from '../../native/speech/voice.ts'
import { describe } from '../contract/errors.ts'
import { t } from '../contract/messages.ts'
import type { Voice } from '../contract/speech-schemas.ts'
import { linesOf } from '../contract/story/edits.ts'
import { keyOf, layOut, voiceOf, type Layout } from '../contract/story/layout.ts'
import type { Line, Spoken, Story } from '../contract/story/schemas.ts'
import { withEffects } from '../effects/chain.ts'
import { stretched } from '../effects/stretch.ts'
import { Topic, type Events } from '../events.ts'
import { writeSpeech } from '../media/speech-files.ts'
import type { Pronunciations } from '../speech/pronunciations.ts'
import type { Speech } from '../speech/speech.ts'
import type { Database } from '../storage/database.ts'
import type { MediaLinks } from '../storage/media-links.ts'
import { newId } from '../storage/shelf.ts'
import { Turns } from '../turns.ts'
import type { Voices } from '../voices/voices.ts'
import type { Workers } from '../workers/workers.ts'

/** Faster than this, a line is allowed to run over its cue. */
const FASTEST_FIT = 2.2

export interface AudioParts {
  database: Database
  links: MediaLinks
  events: Events
  voices: Voices
  speech: Speech
  pronunciations: Pronunciations
  workers: Workers | undefined
}

export interface Take {
  key: string
  file: string
  duration: number
  /** Of the voice and the dictionary as they were then. */
  fingerprint: string
  notice: string | null
}

type Blocks = AsyncIterable<Float32Array>

async function* fitted(blocks: Blocks, seconds: number, onOverrun: () => void): Blocks {
  const parts: Float32Array[] = []
  for await (const block of blocks) parts.push(block)
  const speech = joined(parts)
  const needed = speech.length / VOICE_RATE / seconds
  if (needed > FASTEST_FIT) onOverrun()
  yield stretched(speech, Math.max(1, Math.min(FASTEST_FIT, needed)))
}

/** The spoken lines of one story, by their keys. Each is saved as it is made, so work that is interrupted resumes. */
export class StoryAudio {
  readonly takes: Map<string, Take>
  readonly failures = new Map<string, string>()
  /** Tells the key of each line that is spoken, fails or goes stale. */
  readonly changes = new Topic<string>()
  /** The item from which lines are spoken first. */
  focus = 0
  readonly #id: string
  readonly #parts: AudioParts
  readonly #turns = new Turns()

  constructor(id: string, parts: AudioParts) {
    const rows = parts.database
      .prepare('SELECT key, file, duration, fingerprint, notice FROM takes WHERE story = ?')
      .all(id) as Take[]
    this.#id = id
    this.#parts = parts
    this.takes = new Map(rows.filter(({ file }) => existsSync(this.file(file))).map((take) => [take.key, take]))
  }

  file(name: string): string {
    return this.#parts.links.file(`story-${this.#id}`, name)
  }

  url(name: string): string {
    return this.#parts.links.url(`story-${this.#id}`, name)
  }

  spoken(key: string): Spoken | null {
    const [take, failure] = [this.takes.get(key), this.failures.get(key)]
    if (take) return { duration: take.duration, audioUrl: this.url(take.file), notice: take.notice, failed: false }
    return failure ? { duration: 0, audioUrl: null, notice: failure, failed: true } : null
  }

  layOut(story: Story): Layout {
    return layOut(story, (key) => this.takes.get(key)?.duration ?? (this.failures.has(key) ? 0 : undefined))
  }

  isWaiting(key: string): boolean {
    return !this.takes.has(key) && !this.failures.has(key)
  }

  /** Forgets failures, and lines whose voice or pronunciation has changed. A deleted voice's lines stay as they are. */
  refresh(story: Story): void {
    const voices = new Map(this.#parts.voices.list().map((voice) => [voice.id, voice]))
    const fingerprintOf = this.#fingerprinter()
    for (const line of linesOf(story)) {
      const voice = voices.get(voiceOf(story, line.character))
      const key = keyOf(line, voiceOf(story, line.character))
      const isStale =
        voice?.installed && this.takes.has(key) && this.takes.get(key)!.fingerprint !== fingerprintOf(line, voice)
      if (this.failures.delete(key) || (isStale && this.takes.delete(key))) this.changes.publish(key)
    }
  }

  /** Speaks the next line that is waiting, or as many as keep the workers busy, and says whether there was one. */
  speakNext(current: () => Story, signal: AbortSignal): Promise<boolean> {
    return this.#turns.take(false, signal, async () => {
      const story = current()
      const lines = new Map<string, Promise<void>>()
      for (const item of [...story.items.slice(this.focus), ...story.items]) {
        if (lines.size >= (this.#parts.workers?.lanes ?? 1)) break
        if (item.kind !== 'line') continue
        const voice = voiceOf(story, item.character)
        const key = keyOf(item, voice)
        if (this.isWaiting(key) && !lines.has(key)) lines.set(key, this.#attempt(key, item, voice, signal))
      }
      await Promise.all(lines.values())
      signal.throwIfAborted()
      return lines.size > 0
    })
  }

  keep(take: Take): void {
    const sql =
      'INSERT OR REPLACE INTO takes (story, key, file, duration, fingerprint, notice) VALUES (?, ?, ?, ?, ?, ?)'
    this.#parts.database.prepare(sql).run(this.#id, take.key, take.file, take.duration, take.fingerprint, take.notice)
    this.takes.set(take.key, take)
  }

  sweep(inUse: Set<string | undefined>): void {
    this.#parts.links.sweep(`story-${this.#id}`, inUse)
  }

  erase(): void {
    rmSync(this.file(''), { recursive: true, force: true })
    this.#parts.database.prepare('DELETE FROM takes WHERE story = ?').run(this.#id)
  }

  #fingerprinter(): (line: Line, voice: Voice) => string {
    const dictionary = this.#parts.pronunciations.list()
    return ({ text, effects }, voice) => {
      const entries = dictionary.filter(({ word }) => text.toLowerCase().includes(word.toLowerCase()))
      return createHash('sha1')
        .update(JSON.stringify([voice.model, effects ?? voice.effects, entries]))
        .digest('hex')
    }
  }

  async #attempt(key: string, line: Line, voice: string, signal: AbortSignal): Promise<void> {
    try {
      this.keep({ key, ...(await surviving(() => this.#speak(line, voice, signal))) })
    } catch (error) {
      if (signal.aborted) return
      this.failures.set(key, describe(error))
    }
    this.changes.publish(key)
  }

  async #speak(line: Line, voiceId: string, signal: AbortSignal): Promise<Omit<Take, 'key'>> {
    const { voices, speech } = this.#parts
    const cast = voices.list().find(({ id }) => id === voiceId)
    const voice = cast ?? voices.find()
    const notices = cast ? [] : [t('stories.voiceGone', { character: line.character, voice: voice.name })]
    // A stand-in's line is spoken again if the voice comes back.
    const fingerprint = cast ? this.#fingerprinter()(line, voice) : ''
    const request = { text: line.text, speed: line.speed, effects: line.effects ?? undefined }
    const plan = speech.plan(request, voice, { mayBeSilent: true })
    notices.push(...plan.script.warnings)
    const dry = speech.render(plan, { signal, take: line.take - 1 })
    const blocks = line.cue ? fitted(dry, line.cue.end - line.cue.start, () => notices.push(t('stories.overrun'))) : dry
    const file = `${newId()}.wav`
    const duration = await writeSpeech(this.file(file), withEffects(blocks, plan.effects), signal)
    return { file, duration, fingerprint, notice: notices.join(' ') || null }
  }
}
