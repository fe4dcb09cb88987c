import { VOICE_RATE } from '../../native/speech/voice.ts'
import { documentOf } from '../captures/documents.ts'
import { Mode } from '../contract/dictation-schemas.ts'
import { badRequest } from '../contract/errors.ts'
import { t } from '../contract/messages.ts'
import type { Step } from '../contract/pipeline-steps.ts'
import { joinTexts, type Segment } from '../contract/transcript.ts'
import type { Core } from '../core.ts'
import { withEffects } from '../effects/chain.ts'
import { summary, translation, workOf } from '../insights/insights.ts'
import { convert } from '../media/convert.ts'
import { writeSpeech } from '../media/speech-files.ts'
import type { Refinement } from '../refine/refiner.ts'
import { compilePattern } from '../refine/vocabulary/replacements.ts'
import { anyOf } from '../speech/text/rules.ts'
import { readWav } from '../storage/wav.ts'

/** What goes down a pipeline. It is stored as JSON. */
export interface Item {
  text: string
  language?: string
  /** Of the file or the meeting that it came from. */
  name?: string
  /** The recording, of any kind. */
  audio?: string
  /** Known once the recording has been transcribed, with the text that this gave. */
  heard?: { text: string; segments: Segment[] }
  /** The capture that holds it already. */
  capture?: string
  spoken?: { path: string; url: string }
  notice?: string | null
  /** The text is an order that could not be carried out, and is not to be delivered. */
  isWithheld?: boolean
}

export interface Circumstances extends Pick<Refinement, 'group' | 'selected' | 'clipboard' | 'isPatient'> {
  signal: AbortSignal
}

type Transform = (
  core: Core,
  step: Step<'transforms'>,
  item: Item,
  circumstances: Circumstances,
) => Promise<Partial<Item>>

/** Each line is `words => replacement` or `/pattern/ => replacement`. */
export function rulesOf(written: string): ((text: string) => string)[] {
  return written
    .split('\n')
    .filter((line) => line.trim())
    .map((line) => {
      const [, find, replacement = ''] = /^\s*(\S.*?)\s*=>\s*(.*?)\s*$/.exec(line) ?? []
      if (!find) throw badRequest(t('pipelines.badRule', { line }))
      if (!/^\/.+\/$/.test(find))
        return (text) =>
          text.replace(
            new RegExp(`(?<![\\p{Script=Latin}\\d])(?:${anyOf([find])})(?![\\p{Script=Latin}\\d])`, 'giu'),
            () => replacement,
          )
      const pattern = compilePattern(find.slice(1, -1))
      return (text) => pattern.matcher(text).replaceAll(replacement)
    })
}

function workFor(core: Core, { text, language }: Item, { signal }: Circumstances): ReturnType<typeof workOf> {
  const sentences = text.match(/[^]{1,400}?(?:[.!?](?=\s)|[。！？\n]|$)|[^]{1,400}(?=\s)|[^]{1,400}/g) ?? []
  return workOf(
    core,
    sentences.map((each) => ({ start: 0, end: 0, text: each.trim() })),
    language ?? null,
    signal,
    () => {},
  )
}

async function spokenAs(
  { links }: Core,
  blocks: AsyncIterable<Float32Array>,
  signal: AbortSignal,
): Promise<Partial<Item>> {
  const spoken = links.scratch('wav')
  await writeSpeech(spoken.path, blocks, signal)
  return { spoken }
}

const TRANSFORMS: Record<Step<'transforms'>['type'], Transform> = {
  /** A live source has done it already, while the user spoke. */
  async transcribe(core, { language, model, speakers }, { audio, heard }, { signal }) {
    if (heard || !audio) return {}
    const transcript = await core.transcription.file(
      audio,
      { language, model, speakers: speakers ? 'auto' : undefined },
      signal,
    )
    const text = String(await documentOf('txt', transcript)).trim()
    return {
      text,
      language: transcript.language,
      notice: transcript.notice,
      heard: { text, segments: transcript.segments },
    }
  },
  clean: ({ refiner }, _, { text, language }, { group }) =>
    refiner.byRules(text, { mode: refiner.mode('clean'), language, group }),
  rules: async (_, { rules = '' }, { text }) => ({ text: rulesOf(rules).reduce((sofar, apply) => apply(sofar), text) }),
  prompt: ({ refiner }, { prompt, expects = 'anything', model }, { text, language }, { signal, ...material }) =>
    refiner.byPrompt(
      text,
      { ...material, language, mode: Mode.parse({ name: 'prompt', prompt, expects, languageModel: model }) },
      signal,
    ),
  summarise: async (core, _, item, circumstances) => ({ text: await summary(workFor(core, item, circumstances)) }),
  translate: async (core, { language = 'en' }, item, circumstances) => ({
    language,
    text: joinTexts(await translation(workFor(core, item, circumstances), language)),
  }),
  speak(core, { voice }, { text }, { signal }) {
    const plan = core.speech.plan({ text, voice })
    return spokenAs(core, withEffects(core.speech.render(plan, { signal }), plan.effects), signal)
  },
  async effects(core, { preset = '' }, { audio, spoken }, { signal }) {
    const dry = spoken?.path ?? core.links.scratch('wav').path
    if (!spoken && !audio) throw badRequest(t('pipelines.needsSpeech'))
    if (!spoken) await convert(core, { from: audio!, to: dry, rate: VOICE_RATE }, signal)
    return spokenAs(core, withEffects(readWav(dry), core.effects.resolve(preset)), signal)
  },
}

/** The one way from what was heard to what is delivered, for a dictation as for any other run. With no words, only the sound is worked on. */
export async function transform(
  core: Core,
  steps: Step<'transforms'>[],
  given: Item,
  circumstances: Circumstances,
  onStep?: (step: Step, item: Item) => void,
): Promise<Item> {
  let item = given
  for (const step of steps) {
    const needsWords = step.type !== 'transcribe' && step.type !== 'effects'
    if (needsWords && item.audio && !item.heard && !item.text) throw badRequest(t('pipelines.needsTranscribe'))
    const isIdle = item.isWithheld || (!item.text && (needsWords || item.heard))
    const changes = isIdle ? {} : await TRANSFORMS[step.type](core, step, item, circumstances)
    item = { ...item, ...changes, notice: changes.notice ?? item.notice }
    onStep?.(step, item)
  }
  return item
}
