import * as z from 'zod'
import { VOICE_RATE } from '../../../native/speech/voice.ts'
import { genderOf, MANY_LANGUAGES, type Adapter, type Attempt, type RemoteVoice } from '../adapter.ts'
import { formOf, request } from '../requests.ts'

/** Marks our own clones, which are left out of the list: on a team's account, each belongs to one member. */
const OURS = 'Made with Antiphon'
const MOST_PAGES = 20

const Page = z.object({
  next_page_token: z.string().nullish(),
  voices: z.array(
    z.object({
      voice_id: z.string(),
      name: z.string().nullish(),
      description: z.string().nullish(),
      labels: z.record(z.string(), z.unknown()).nullish(),
    }),
  ),
})

const headersOf = ({ key }: Attempt): Record<string, string> => ({ 'xi-api-key': key })

export const elevenlabs = {
  check: (attempt) => request(attempt, '/v2/voices', { headers: headersOf(attempt), query: { page_size: '1' } }),

  async voices(attempt) {
    const found: RemoteVoice[] = []
    for (let [count, token] = [0, '']; count === 0 || (token && count < MOST_PAGES); count++) {
      const query = { page_size: '100', next_page_token: token }
      const response = await request(attempt, '/v2/voices', { headers: headersOf(attempt), query })
      const page = Page.parse(await response.json())
      for (const { voice_id: id, name, description, labels } of page.voices)
        if (description !== OURS)
          found.push({ id, name: name ?? id, languages: MANY_LANGUAGES, gender: genderOf(labels?.gender) })
      token = page.next_page_token ?? ''
    }
    return found
  },

  speak: (attempt, { voice, text }) =>
    request(attempt, `/v1/text-to-speech/${encodeURIComponent(voice)}/stream`, {
      headers: headersOf(attempt),
      query: { output_format: `pcm_${VOICE_RATE}` },
      body: { text, model_id: attempt.model },
    }),

  async clone(attempt, name, files) {
    const body = formOf({ name, description: OURS, files })
    const response = await request(attempt, '/v1/voices/add', { headers: headersOf(attempt), body })
    return z.object({ voice_id: z.string() }).parse(await response.json()).voice_id
  },

  forget: (attempt, voice) =>
    request(attempt, `/v1/voices/${encodeURIComponent(voice)}`, { headers: headersOf(attempt), method: 'DELETE' }),
} satisfies Adapter
