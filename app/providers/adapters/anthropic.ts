import * as z from 'zod'
import { instructionsOf, turnsOf, type Adapter, type Attempt } from '../adapter.ts'
import { Fault, faultOf } from '../faults.ts'
import { eventsOf, request } from '../requests.ts'

const Counts = z.object({ input_tokens: z.number().nullish(), output_tokens: z.number().nullish() })
const Event = z.object({
  type: z.string(),
  message: z.object({ usage: Counts }).optional(),
  delta: z.object({ text: z.string().optional(), stop_reason: z.string().nullish() }).optional(),
  usage: Counts.optional(),
})

const headersOf = ({ key }: Attempt): Record<string, string> => ({
  'x-api-key': key,
  'anthropic-version': '2023-06-01',
})

export const anthropic = {
  check: (attempt) => request(attempt, '/v1/models', { headers: headersOf(attempt) }),

  async complete(attempt, prompt, onText) {
    const body = {
      model: attempt.model,
      system: instructionsOf(prompt) || undefined,
      // An empty turn is refused.
      messages: turnsOf(prompt).map((turn) => ({ ...turn, content: turn.content.trim() || '…' })),
      max_tokens: prompt.maxTokens,
      stream: true,
    }
    const response = await request(attempt, '/v1/messages', { headers: headersOf(attempt), body })
    let [read, written, ending] = [0, 0, '']
    for await (const data of eventsOf(attempt, response)) {
      const { type, message, delta, usage } = Event.parse(JSON.parse(data))
      if (type === 'error') throw faultOf(500, data, attempt.key)
      if (type === 'message_stop') return { isCutOff: ending === 'max_tokens', tokens: read + written }
      if (delta?.text) onText(delta.text)
      read = message?.usage.input_tokens ?? read
      written = usage?.output_tokens ?? written
      ending = delta?.stop_reason ?? ending
    }
    throw new Fault('down')
  },
} satisfies Adapter
