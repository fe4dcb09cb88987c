import { existsSync } from 'node:fs'
import { SAMPLE_RATE } from '../../native/recognition/recogniser.ts'
import { documentOf } from '../captures/documents.ts'
import { describe, forbidden } from '../contract/errors.ts'
import { t } from '../contract/messages.ts'
import type { Pipeline, Run } from '../contract/pipeline-contract.ts'
import type { Step } from '../contract/pipeline-steps.ts'
import type { Core } from '../core.ts'
import { convert } from '../media/convert.ts'
import { newId, Shelf } from '../storage/shelf.ts'
import { readWav, writeWav } from '../storage/wav.ts'
import { Turns } from '../turns.ts'
import { goesOutside } from './outside.ts'
import { transform, type Item } from './transforms.ts'

const KEPT_RUNS = 100

type Row = Omit<Run, 'deliveries'> & { input: Item | null }
type SinkType = Step<'sinks'>['type']

/** The sinks within Antiphon. They are of the moment, and so are not tried again. */
const INSIDE: Partial<Record<SinkType, (core: Core, item: Item, pipeline: Pipeline) => Promise<unknown>>> = {
  app: ({ dictation }, { text }) => dictation.insert(text),
  clipboard: ({ engines }, { text }) => engines.desktop.call('copy', text),
  speakers: ({ recognisers, playback, settings, closing }, { spoken }) =>
    recognisers.background.pass(closing, (until) =>
      playback.play(() => readWav(spoken!.path), settings.current.output, until),
    ),
  async captures(core, { text, heard, capture, audio, spoken, name, language = 'und' }, pipeline) {
    const { captures, closing } = core
    if (capture && text === heard?.text) return
    const [id, from] = [newId(), spoken?.path ?? audio]
    const to = captures.audioFile(id)
    const duration =
      from && existsSync(from)
        ? await convert(core, { from, to, rate: SAMPLE_RATE }, closing)
        : await writeWav(to, [], SAMPLE_RATE)
    const segments = !spoken && text === heard?.text ? heard.segments : [{ start: 0, end: duration, text }]
    captures.rows.add({
      id,
      createdAt: new Date().toISOString(),
      source: 'file',
      status: 'done',
      title: name ?? pipeline.name,
      text,
      refinedText: text,
      rawText: heard?.text ?? text,
      segments,
      duration,
      language,
    })
  },
}

/** Runs pipelines, each one's items in order. A run is a row from its start, so a restart takes it up again. */
export class Runs {
  readonly rows: Shelf<Row>
  readonly #core: Core
  readonly #turns = new Map<string, Turns>()

  constructor(core: Core) {
    this.rows = new Shelf(core.database, core.events, 'runs', ['input'])
    this.#core = core
  }

  get(id: string): Run {
    const { input: _input, ...run } = this.rows.get(id)
    return { ...run, deliveries: this.#core.outbox.ofRun(id) }
  }

  history(pipeline: string): Run[] {
    return this.rows.where('pipeline = ? ORDER BY seq DESC LIMIT ?', pipeline, KEPT_RUNS).map(({ id }) => this.get(id))
  }

  /** Only the owner of the data folder may call it. */
  resume(): void {
    for (const { id, pipeline } of this.rows.where("status = 'running' ORDER BY seq"))
      void this.#perform(id, pipeline, this.#core.closing)
  }

  /** It is stored before this returns. `done` resolves when every sink has been tried, and never rejects. */
  start(pipeline: Pipeline, input: Item, signal = this.#core.closing): { id: string; done: Promise<void> } {
    if (!pipeline.approved) throw forbidden(t('pipelines.notApproved', { name: pipeline.name }))
    const id = this.#add(pipeline, input)
    return { id, done: this.#perform(id, pipeline.id, signal) }
  }

  /** For a file or a meeting that has just been transcribed. */
  async followCapture(id: string): Promise<void> {
    const { captures, pipelines } = this.#core
    const { source, title: name, language, ...capture } = captures.get(id)
    const wanted =
      source === 'dictation'
        ? []
        : pipelines.fedBy(source).filter(({ fixed, sinks }) => sinks.length > (fixed?.sinks ?? 0))
    if (wanted.length === 0) return
    const text = String(await documentOf('txt', capture)).trim()
    for (const pipeline of wanted)
      this.start(pipeline, {
        text,
        name,
        capture: id,
        language: language ?? undefined,
        audio: captures.audioFile(id),
        heard: { text, segments: capture.segments },
      })
  }

  /** For a dictation, which has been through its transforms, and sees to Captures and the app itself. */
  followDictation(pipeline: Pipeline, item: Item, isPrivate: boolean): void {
    const own: SinkType[] = ['captures', 'app']
    const others = pipeline.sinks.filter(({ type }) => !own.includes(type))
    // The outbox and the history are both on the disk.
    if (isPrivate) return void this.#inside(others, pipeline, item)
    if (others.length > 0 || !pipeline.fixed) void this.#deliver(this.#add(pipeline, item), pipeline, item, own)()
  }

  #add({ id: pipeline }: Pipeline, input: Item): string {
    const id = newId()
    this.rows.add({ id, pipeline, input, text: input.text, status: 'running', createdAt: new Date().toISOString() })
    for (const old of this.rows.where(
      "pipeline = ? AND status != 'running' ORDER BY seq DESC LIMIT -1 OFFSET ?",
      pipeline,
      KEPT_RUNS,
    ))
      this.rows.erase(old.id)
    return id
  }

  async #perform(id: string, pipelineId: string, given: AbortSignal): Promise<void> {
    const { pipelines, closing } = this.#core
    const signal = AbortSignal.any([given, closing])
    const turns = this.#turns.get(pipelineId) ?? new Turns()
    this.#turns.set(pipelineId, turns)
    try {
      const finish = await turns.take(false, signal, async () => {
        const pipeline = pipelines.find(pipelineId)
        const item = await transform(this.#core, pipeline.transforms, this.rows.get(id).input!, {
          signal,
          isPatient: true,
        })
        if (item.isWithheld || !(item.text || item.spoken)) throw new Error(item.notice ?? t('dictation.noSpeech'))
        return this.#deliver(id, pipeline, item)
      })
      await finish()
    } catch (error) {
      if (!closing.aborted)
        this.rows.update(id, {
          status: 'failed',
          input: null,
          notice: given.aborted ? t('models.cancelled') : describe(error),
        })
    }
  }

  /** Stores the deliveries at once, and returns the rest of the work. */
  #deliver(id: string, pipeline: Pipeline, item: Item, handled: SinkType[] = []): () => Promise<void> {
    const { database, outbox, closing } = this.#core
    const sinks = pipeline.sinks.filter(({ type }) => !handled.includes(type))
    const parcel = { ...item, pipeline: pipeline.name, sessionId: id, endpointId: pipeline.id }
    const deliveries = database.transaction(() => {
      this.rows.update(id, { status: 'done', input: null, text: item.text, notice: item.notice ?? null })
      return sinks
        .filter(goesOutside)
        .map((sink) =>
          outbox.add(sink, parcel, { run: id, pipeline: pipeline.id, place: pipeline.sinks.indexOf(sink) }),
        )
    })()
    return async () => {
      const [problems] = await Promise.all([
        this.#inside(sinks, pipeline, item),
        ...deliveries.map((each) => outbox.tried(each)),
      ])
      if (problems.length > 0 && !closing.aborted)
        this.rows.update(id, { status: 'failed', notice: problems.join(' ') })
    }
  }

  async #inside(sinks: Step<'sinks'>[], pipeline: Pipeline, item: Item): Promise<string[]> {
    const results = await Promise.allSettled(sinks.map(async ({ type }) => INSIDE[type]?.(this.#core, item, pipeline)))
    return results.flatMap((result, index) =>
      result.status === 'rejected' ? [`${t(`sinks.${sinks[index]!.type}`)}: ${describe(result.reason)}`] : [],
    )
  }
}
