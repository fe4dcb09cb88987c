import { setTimeout as sleep } from 'node:timers/promises'
import { conflict, describe, tooMany } from '../contract/errors.ts'
import { t } from '../contract/messages.ts'
import type { SpeechRequest } from '../contract/speech-schemas.ts'
import { withEffects } from '../effects/chain.ts'
import { Topic, type Events } from '../events.ts'
import type { Playback } from '../media/playback.ts'
import { writeSpeech } from '../media/speech-files.ts'
import type { Plan, Speech } from '../speech/speech.ts'
import { charactersIn } from '../speech/text/script.ts'
import { newId } from '../storage/shelf.ts'
import { readWav } from '../storage/wav.ts'
import type { Account } from '../team/account.ts'
import type { Generations, Row } from './generations.ts'

const FOLLOW_MS = 10
const WAITING = "status IN ('queued', 'running')"

const MOST_WAITING = 100

/** Plays a generation as it is made. */
export type Player = (
  blocks: (signal: AbortSignal) => AsyncIterable<Float32Array>,
  device: string | null,
  signal: AbortSignal,
) => Promise<unknown>

interface Parts {
  generations: Generations
  speech: Speech
  playback: Playback
  events: Events
  account: Account | undefined
}

/** Speaks the history's waiting rows, one at a time. The rows are the queue, so a restart loses none. */
export class Queue {
  readonly ended = new Topic<{ id: string; status: 'done' | 'failed' | 'cancelled' }>()
  readonly #parts: Parts
  /** Only while the app runs: a restart must not start talking. */
  readonly #toPlay = new Map<string, Player>()
  #running: { id: string; stop: AbortController } | undefined
  #wake = (): void => {}

  constructor(parts: Parts) {
    this.#parts = parts
  }

  /** For callers other than the owner. `unheard` are those that are made, and wait to be played. */
  requireRoom(unheard = 0): void {
    if (this.#parts.generations.rows.count(WAITING) + unheard >= MOST_WAITING)
      throw tooMany(t('api.queueFull', { most: MOST_WAITING }), 10)
  }

  /** Resolves once all that is to be played has been made. */
  async drained(): Promise<void> {
    while (this.#toPlay.size > 0 || this.#running) await sleep(FOLLOW_MS)
  }

  add(request: SpeechRequest, play: boolean | Player = false): string {
    const { voice, language, speed, effects, script } = this.#plan(request)
    const [id, now] = [newId(), new Date().toISOString()]
    const spoken = {
      text: request.text,
      voice: voice.id,
      voiceName: voice.name,
      language,
      speed,
      effects,
      warnings: script.warnings,
    }
    this.#parts.generations.rows.add({ id, createdAt: now, queuedAt: now, status: 'queued', ...spoken })
    this.#notice(id, play)
    return id
  }

  retake(id: string, play = false): void {
    const { rows } = this.#parts.generations
    const row = rows.get(id)
    if (row.status === 'queued' || row.status === 'running') throw conflict(t('generations.busy'))
    rows.update(id, {
      status: 'queued',
      error: null,
      queuedAt: new Date().toISOString(),
      warnings: this.#plan(row).script.warnings,
    })
    this.#notice(id, play)
  }

  cancel(id: string): void {
    const { rows } = this.#parts.generations
    const { status, versions } = rows.get(id)
    if (status !== 'queued' && status !== 'running') return
    rows.update(id, { status: versions.length > 0 ? 'done' : 'cancelled' })
    this.#toPlay.delete(id)
    if (this.#running?.id === id) this.#running.stop.abort()
    this.ended.publish({ id, status: 'cancelled' })
  }

  /** A core that does not own the data folder speaks only what it has itself been asked to play. */
  async run(closing: AbortSignal, { onlyPlayed = false } = {}): Promise<void> {
    const { rows } = this.#parts.generations
    closing.addEventListener('abort', () => {
      this.#running?.stop.abort()
      this.#wake()
    })
    while (!closing.aborted) {
      const [own] = this.#toPlay.keys()
      const [row] = onlyPlayed
        ? rows.where('id = ?', own ?? '')
        : rows.where(`${WAITING} ORDER BY queuedAt, seq LIMIT 1`)
      if (!row) {
        await new Promise<void>((resolve) => (this.#wake = resolve))
        continue
      }
      const stop = new AbortController()
      this.#running = { id: row.id, stop }
      await this.#speak(row, stop.signal)
        .catch((error: unknown) => {
          if (stop.signal.aborted) return
          this.#toPlay.delete(row.id)
          rows.update(row.id, { status: 'failed', error: describe(error) })
          this.ended.publish({ id: row.id, status: 'failed' })
        })
        // Not even the failure could be written, as on a full disk.
        .catch(() => sleep(5000, undefined, { ref: false }))
      this.#running = undefined
    }
  }

  #plan(request: SpeechRequest): Plan {
    const { speech, account } = this.#parts
    const plan = speech.plan(request)
    if (!account) return plan
    this.requireRoom()
    account.require('speech', charactersIn(plan.script))
    return plan
  }

  #notice(id: string, play: boolean | Player): void {
    if (play) this.#toPlay.set(id, play === true ? (...sound) => this.#parts.playback.play(...sound) : play)
    this.#wake()
  }

  async #speak(row: Row, signal: AbortSignal): Promise<void> {
    const { generations, speech, events } = this.#parts
    const { id } = row
    const onProgress = (fraction: number): void => events.publish({ type: 'progress', id, fraction })
    onProgress(0)
    generations.rows.update(id, { status: 'running' })
    const plan = speech.plan(row)
    const player = this.#toPlay.get(id)
    const isLive = this.#toPlay.delete(id)
    const earlier = Math.max(0, ...row.versions.map(({ take }) => take))
    const version = { id: newId(), take: earlier + 1, label: null, effects: [] }
    const file = generations.audioFile(version.id)
    const writing = writeSpeech(file, speech.render(plan, { signal, isLive, take: earlier, onProgress }), signal)
    if (player) this.#follow(player, file, plan, signal)
    const dry = { ...version, duration: await writing }
    generations.addVersion(id, dry)
    await generations.applyEffects(id, plan.effects, signal, dry)
    generations.rows.update(id, { status: 'done' })
    this.ended.publish({ id, status: 'done' })
  }

  /** Plays the file as it grows, so that the queue never waits for a listener. */
  #follow(play: Player, file: string, { effects, device }: Plan, signal: AbortSignal): void {
    const { events } = this.#parts
    const blocks = (until: AbortSignal): AsyncIterable<Float32Array> =>
      withEffects(
        readWav(file, 0, Infinity, () => sleep(FOLLOW_MS, true, { signal: until })),
        effects,
      )
    play(blocks, device, signal).catch((error: NodeJS.ErrnoException) => {
      // Without its file the job has failed, and says why itself.
      if (!signal.aborted && error.code !== 'ENOENT')
        events.publish({ type: 'playback', isPlaying: false, problem: describe(error) })
    })
  }
}
