import { once } from 'node:events'
import { createServer } from 'node:http'
import { buffer } from 'node:stream/consumers'
import { gunzipSync, gzipSync } from 'node:zlib'
import { WebSocketServer } from 'ws'

export const KEY = 'sk-a-key-for-the-tests-0123456789'
const RATE = 16_000

/** Each word is a tone, so that a stand-in can tell exactly which words it was sent. */
export function tones(count, first = 0) {
  const samples = new Float32Array(count * RATE * 0.6)
  for (let at = 0; at < samples.length; at++) {
    const [word, time] = [Math.floor(at / (RATE * 0.6)), (at / RATE) % 0.6]
    if (time < 0.35) samples[at] = 0.5 * Math.sin(2 * Math.PI * (300 + 20 * (first + word)) * time)
  }
  return samples
}
export const named = (count) => Array.from({ length: count }, (_, word) => `w${word}`).join(' ')

export function wordsIn(samples) {
  const words = []
  for (let at = 0, start, last, crossings = 0; at <= samples.length + 800; at++) {
    if (Math.abs(samples[at] ?? 0) > 0.1) [start, last] = [start ?? at, at]
    if (samples[at - 1] < -1e-3 && samples[at] >= -1e-3) crossings++
    if (start === undefined || at - last < 800) continue
    const text = `w${Math.round(((crossings * RATE) / (last - start) - 300) / 20)}`
    words.push({ text, start: start / RATE, end: last / RATE })
    ;[start, crossings] = [undefined, 0]
  }
  return words
}
const heardIn = (bytes) => wordsIn(Float32Array.from(new Int16Array(Uint8Array.from(bytes).buffer), (x) => x / 32768))
export const textOf = (words) => words.map(({ text }) => text).join(' ')
const channelOf = (words) => ({
  alternatives: [
    { transcript: textOf(words), words: words.map(({ text, ...times }) => ({ word: text, ...times, confidence: 1 })) },
  ],
})
const events = (...data) => data.map((each) => `data: ${typeof each === 'string' ? each : JSON.stringify(each)}\n\n`)
const sound = () => [Buffer.alloc(24_001, 20), Buffer.alloc(23_999, 20)]

/** By the header that each provider reads its key from. Bodies are as their documentation and clients give them. */
const ROUTES = {
  authorization: {
    'GET /v1/models': () => ({
      data: [],
      tts: [
        {
          name: 'thalia',
          canonical_name: 'aura-2-thalia-en',
          languages: ['en', 'en-US'],
          metadata: { tags: ['feminine'] },
        },
      ],
    }),
    'GET /v1/key': () => ({ data: {} }),
    'GET /v1/auth/token': () => ({ api_key_id: 'a' }),
    async 'POST /v1/audio/transcriptions'({ form }) {
      const words = heardIn((await form.get('file').bytes()).subarray(44))
      if (form.get('response_format') === 'json') return { text: textOf(words) }
      return {
        text: ` ${textOf(words)}.`,
        language: 'English',
        words: words.map(({ text, ...times }) => ({ word: text, ...times })),
      }
    },
    'POST /v1/listen': ({ body }) => ({ results: { channels: [channelOf(heardIn(body.subarray(44)))] } }),
    'POST /v1/audio/speech': sound,
    'POST /v1/speak': sound,
    'POST /v1/chat/completions': () =>
      events(
        { choices: [{ delta: { role: 'assistant', content: 'Good ' }, finish_reason: null }] },
        { choices: [{ delta: { content: 'day.' }, finish_reason: 'stop' }] },
        { choices: [], usage: { total_tokens: 12 } },
        '[DONE]',
      ),
  },
  'xi-api-key': {
    'GET /v2/voices': ({ query }) =>
      query.has('next_page_token')
        ? { voices: [{ voice_id: 'Own1', name: 'Private', description: 'Made with Antiphon' }], next_page_token: null }
        : { voices: [{ voice_id: 'Abc1', name: 'River', labels: { gender: 'female' } }], next_page_token: 'more' },
    'POST /v1/text-to-speech/Abc1/stream': sound,
    'POST /v1/text-to-speech/Own1/stream': sound,
    'POST /v1/voices/add': () => ({ voice_id: 'Own1', requires_verification: false }),
    'DELETE /v1/voices/Own1': () => ({ status: 'ok' }),
  },
  'x-api-key': {
    'GET /v1/models': () => ({ data: [] }),
    'POST /v1/messages': () =>
      events(
        { type: 'message_start', message: { usage: { input_tokens: 9, output_tokens: 1 } } },
        { type: 'content_block_delta', delta: { type: 'text_delta', text: 'Good ' } },
        { type: 'ping' },
        { type: 'content_block_delta', delta: { type: 'text_delta', text: 'day.' } },
        { type: 'message_delta', delta: { stop_reason: 'end_turn' }, usage: { output_tokens: 3 } },
        { type: 'message_stop' },
      ),
  },
}

function deepgram(socket, message, isBinary, audio) {
  const tell = (isFinal) =>
    socket.send(
      JSON.stringify({ type: 'Results', is_final: isFinal, channel: channelOf(heardIn(Buffer.concat(audio))) }),
    )
  if (isBinary) return void (audio.push(message) % 5 === 0 && tell(false))
  if (JSON.parse(message).type !== 'CloseStream') return
  tell(true)
  socket.send(JSON.stringify({ type: 'Metadata' }))
  socket.close(1000)
}

function volcengine(socket, message, _, audio) {
  const [type, isLast, payload] = [message[1] >> 4, message[1] & 2, gunzipSync(message.subarray(8))]
  if (message[0] !== 0x11 || message.readUInt32BE(4) !== message.length - 8) return socket.close(1002)
  if (type === 1 && JSON.parse(payload).audio.rate !== RATE) return socket.close(1002)
  if (type === 2 && audio.push(payload) % 5 > 0 && !isLast) return
  const heard = heardIn(Buffer.concat(audio))
  const words = heard.map(({ text, start, end }) => ({ text, start_time: 1000 * start, end_time: 1000 * end }))
  const body = gzipSync(JSON.stringify({ result: { text: textOf(heard), utterances: [{ words }] } }))
  const head = Buffer.from([0x11, isLast ? 0x93 : 0x91, 0x11, 0, 0, 0, 0, 1, 0, 0, 0, 0])
  head.writeUInt32BE(body.length, 8)
  socket.send(Buffer.concat([head, body]))
}

/** Every provider on one loopback port. Each request meets the next of `faults`: a status, "stall", "drop", "garble" or nothing. */
export async function openCloud() {
  const cloud = { faults: [], requests: [], messages: [], open: 0, mostOpen: 0, delayMs: 0 }
  const meet = (request) => {
    const { pathname, searchParams: query } = new URL(request.url, 'http://x')
    const header = Object.keys(ROUTES).find((name) => request.headers[name]) ?? 'authorization'
    const seen = { route: `${request.method} ${pathname}`, query, headers: request.headers, at: performance.now() }
    const isKnown = [KEY, `Bearer ${KEY}`, `Token ${KEY}`, undefined].includes(request.headers[header])
    const fault = isKnown
      ? cloud.faults.shift()
      : { status: 401, body: { error: { message: `Bad key ${request.headers[header]}` } } }
    cloud.requests.push(seen)
    return { seen, header, fault: typeof fault === 'number' ? { status: fault } : fault }
  }
  async function answer(request, response) {
    const { seen, header, fault } = meet(request)
    cloud.mostOpen = Math.max(cloud.mostOpen, ++cloud.open)
    seen.body = await buffer(request)
    const type = request.headers['content-type'] ?? ''
    if (type.startsWith('multipart'))
      seen.form = await new Response(seen.body, { headers: { 'content-type': type } }).formData()
    if (type.includes('json')) seen.json = JSON.parse(seen.body)
    await new Promise((resolve) => setTimeout(resolve, cloud.delayMs))
    cloud.open--
    if (fault === 'stall') return
    if (fault === 'garble') return response.writeHead(200, { 'content-type': 'text/html' }).end('<html>')
    if (fault?.status) return response.writeHead(fault.status, fault.headers).end(JSON.stringify(fault.body ?? {}))
    const reply = await ROUTES[header][seen.route]?.(seen)
    if (!reply) return response.writeHead(404).end()
    const parts = Array.isArray(reply) ? reply : JSON.stringify(reply).split(/(?<=:)/)
    if (fault === 'drop') return response.write(parts[0], () => response.destroy())
    for (const part of parts) response.write(part)
    response.end()
  }
  const sockets = new WebSocketServer({ noServer: true })
  const server = createServer((request, response) => void answer(request, response).catch(() => response.destroy()))
  server.on('upgrade', (request, raw, head) => {
    const { seen, fault } = meet(request)
    if (fault?.status) {
      const headers = Object.entries(fault.headers ?? {}).map(([name, value]) => `${name}: ${String(value)}\r\n`)
      return raw.end(`HTTP/1.1 ${fault.status} No\r\n${headers.join('')}\r\n${JSON.stringify(fault.body ?? {})}`)
    }
    sockets.handleUpgrade(request, raw, head, (socket) => {
      const audio = []
      socket.on('message', (message, isBinary) => {
        cloud.messages.push(isBinary ? message.length : Buffer.from(message).toString())
        if (fault === 'drop' && audio.length >= 6) return socket.terminate()
        if (fault instanceof Buffer) return socket.send(fault)
        if (fault !== 'stall') (seen.route.includes('sauc') ? volcengine : deepgram)(socket, message, isBinary, audio)
      })
    })
  })
  await once(server.listen(0, '127.0.0.1'), 'listening')
  return Object.assign(cloud, {
    sockets: sockets.clients,
    origin: `http://127.0.0.1:${server.address().port}`,
    close() {
      for (const socket of sockets.clients) socket.terminate()
      server.close().closeAllConnections()
    },
  })
}
