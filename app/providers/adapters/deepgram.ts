import * as z from 'zod'
import { SAMPLE_RATE } from '../../../native/recognition/recogniser.ts'
import { VOICE_RATE } from '../../../native/speech/voice.ts'
import { joinTexts } from '../../contract/transcript.ts'
import { genderOf, type Adapter, type Attempt, type Heard } from '../adapter.ts'
import { request, urlOf } from '../requests.ts'

const Word = z.object({
  word: z.string(),
  punctuated_word: z.string().optional(),
  start: z.number(),
  end: z.number(),
  confidence: z.number().optional(),
})
const Channel = z.object({
  detected_language: z.string().optional(),
  alternatives: z.array(z.object({ transcript: z.string(), words: z.array(Word).default([]) })).min(1),
})
const Reply = z.object({ results: z.object({ channels: z.array(Channel).min(1) }) })
const Results = z.object({ is_final: z.boolean(), channel: Channel })
const Models = z.object({
  tts: z.array(
    z.object({
      name: z.string(),
      canonical_name: z.string(),
      languages: z.array(z.string()).min(1),
      metadata: z.object({ tags: z.array(z.string()).default([]) }).optional(),
    }),
  ),
})

const headersOf = ({ key }: Attempt): Record<string, string> => ({ authorization: `Token ${key}` })

function heardOf(channels: z.infer<typeof Channel>[]): Heard {
  const best = channels.map(({ alternatives }) => alternatives[0]!)
  const words = best.flatMap((each) =>
    each.words.map(({ word, punctuated_word: text = word, ...rest }) => ({ ...rest, text })),
  )
  return {
    text: joinTexts(best.map(({ transcript }) => ({ text: transcript }))),
    words: words.length > 0 ? words : undefined,
    language: channels[0]?.detected_language?.slice(0, 2),
  }
}

export const deepgram = {
  // The list of models is open to anyone.
  check: (attempt) => request(attempt, '/v1/auth/token', { headers: headersOf(attempt) }),

  timesWords: () => true,

  async transcribe(attempt, body, { language }) {
    const query = { model: attempt.model, punctuate: 'true', language, detect_language: language ? undefined : 'true' }
    const response = await request(attempt, '/v1/listen', { headers: headersOf(attempt), query, body })
    return heardOf(Reply.parse(await response.json()).results.channels.slice(0, 1))
  },

  listen(attempt, { language }) {
    const settled: z.infer<typeof Channel>[] = []
    let [open, isClosing] = [[] as typeof settled, false]
    return {
      url: urlOf(attempt, '/v1/listen', {
        model: attempt.model,
        language,
        encoding: 'linear16',
        sample_rate: String(SAMPLE_RATE),
        punctuate: 'true',
        interim_results: 'true',
        // The phrase has been cut already.
        endpointing: 'false',
      }),
      headers: headersOf(attempt),
      audio: (pcm) => pcm,
      keepAlive: () => JSON.stringify({ type: 'KeepAlive' }),
      closing: () => ((isClosing = true), JSON.stringify({ type: 'CloseStream' })),
      read(bytes) {
        const message = JSON.parse(bytes.toString())
        if (message.type === 'Results') {
          const { is_final: isFinal, channel } = Results.parse(message)
          open = isFinal ? [] : [channel]
          if (isFinal) settled.push(channel)
        }
        return { heard: heardOf([...settled, ...open]), isLast: isClosing && message.type === 'Metadata' }
      },
    }
  },

  async voices(attempt) {
    const { tts } = Models.parse(await (await request(attempt, '/v1/models', { headers: headersOf(attempt) })).json())
    return tts
      .filter(({ canonical_name: id }) => id.startsWith(`${attempt.model}-`))
      .map(({ canonical_name: id, name, languages, metadata }) => ({
        id,
        name: name.charAt(0).toUpperCase() + name.slice(1),
        languages: [languages.at(-1)!],
        gender: genderOf(...(metadata?.tags ?? [])),
      }))
  },

  speak: (attempt, { voice, text }) =>
    request(attempt, '/v1/speak', {
      headers: headersOf(attempt),
      query: { model: voice, encoding: 'linear16', container: 'none', sample_rate: String(VOICE_RATE) },
      body: { text },
    }),
} satisfies Adapter
