import * as z from 'zod'
import { Voice } from '../../contract/speech-schemas.ts'
import type { Adapter, Attempt } from '../adapter.ts'
import { request } from '../requests.ts'
import { deepgram } from './deepgram.ts'
import { bearer, openai } from './openai.ts'

const Listed = z.array(Voice.pick({ id: true, name: true, languages: true, gender: true, installed: true }))

const compatible = (attempt: Attempt): Attempt => ({ ...attempt, address: `${attempt.address}/v1` })

/** A team's server, through the APIs that it shares with others. */
export const antiphon = {
  translates: true,
  check: (attempt) => openai.check(compatible(attempt)),
  timesWords: () => true,
  transcribe: (attempt, ...rest) => openai.transcribe(compatible(attempt), ...rest),
  listen: (attempt, hints) => deepgram.listen(attempt, hints),
  complete: (attempt, ...rest) => openai.complete(compatible(attempt), ...rest),

  async voices(attempt) {
    const listed = Listed.parse(await (await request(attempt, '/api/voices', { headers: bearer(attempt) })).json())
    return listed.flatMap(({ installed, ...voice }) => (installed ? [voice] : []))
  },

  speak: (attempt, { voice, text, language }) =>
    request(attempt, '/v1/audio/speech', {
      headers: bearer(attempt),
      body: { voice, input: text, language, response_format: 'pcm' },
    }),
} satisfies Adapter
