import type { Prompt } from '../../native/language/language.process.ts'
import type { Turn } from '../contract/pipeline-contract.ts'
import { joinTexts, runsOf } from '../contract/transcript.ts'
import type { Core } from '../core.ts'
import { sizeOf } from '../insights/passages.ts'

const MANNER = 'You are in a spoken conversation. Answer briefly, in plain sentences, with no lists or markup.'
const REPLY_TOKENS = 200
/** Of the model's 4,096. The oldest turns are let go. */
const HISTORY_TOKENS = 2000

export interface Tool {
  name: string
  description?: string
  parameters?: object
}

export interface Mind {
  prompt: string
  temperature?: number
  tools?: Tool[]
  /** Has the other end run a tool, and gives its result. */
  use?: (name: string, input: unknown, signal: AbortSignal) => Promise<string>
}

/** A model wants strict alternation, from a user's turn to a user's turn. */
export function promptOf(turns: Turn[]): Pick<Prompt, 'prompt' | 'examples'> {
  let room = HISTORY_TOKENS
  const recent = turns
    .toReversed()
    .filter(({ text }, index) => (room -= sizeOf(text)) > 0 || index === 0)
    .toReversed()
  const texts = runsOf(recent, (a, b) => a.role !== b.role).map(joinTexts)
  if (recent[0]?.role === 'assistant') texts.unshift('Hello.')
  return {
    prompt: texts.pop() ?? '',
    examples: Array.from({ length: texts.length / 2 }, (_, pair) => texts.slice(2 * pair, 2 * pair + 2)),
  }
}

/** Small models cannot be trusted to write a call in the midst of a reply, so they are first asked, under a grammar that allows nothing else. */
async function chosenTool(
  { languageModels }: Core,
  { prompt, tools = [] }: Mind,
  turns: Turn[],
  signal: AbortSignal,
): Promise<{ function: string; arguments: unknown } | undefined> {
  if (tools.length === 0) return undefined
  const listed = tools.map(({ name, description = '' }) => `${name}: ${description}`).join('\n')
  const choices = [...tools, { name: 'none' }].map(
    ({ name, parameters = { type: 'object', properties: {} } }: Tool) => ({
      type: 'object',
      properties: { function: { const: name }, arguments: parameters },
    }),
  )
  // As turns, its earlier replies would teach it to answer in prose.
  const { prompt: last, examples = [] } = promptOf(turns)
  const earlier = examples
    .slice(-2)
    .map(([said, reply]) => `\nUser: ${said}\nYou: ${reply}`)
    .join('')
  const system = `${prompt}${earlier}\n\nChoose the function that the user's last message needs, with its arguments, as JSON.\n${listed}\nnone: No function is needed.`
  const { text, isCutOff } = await languageModels.complete(
    { prompt: last, system, maxTokens: REPLY_TOKENS, schema: { oneOf: choices }, isUrgent: true },
    signal,
  )
  const chosen = isCutOff ? undefined : JSON.parse(text)
  return chosen?.function === 'none' ? undefined : chosen
}

/** It may be begun before the user's turn is known to be over, so a tool waits for `isSure`. */
export async function* replyTo(
  core: Core,
  mind: Mind,
  turns: Turn[],
  isSure: Promise<unknown>,
  signal: AbortSignal,
): AsyncGenerator<string> {
  const chosen = await chosenTool(core, mind, turns, signal)
  if (chosen) await isSure
  const result: Turn[] = chosen
    ? [
        {
          role: 'user',
          text: `(${chosen.function} returned: ${(await mind.use!(chosen.function, chosen.arguments, signal)).slice(0, 3000)})`,
        },
      ]
    : []
  yield* core.languageModels.stream(
    {
      ...promptOf([...turns, ...result]),
      system: `${mind.prompt}\n${MANNER}`.trim(),
      maxTokens: REPLY_TOKENS,
      temperature: mind.temperature,
    },
    signal,
  )
}
