import { createParser } from 'eventsource-parser'
import type { Attempt } from './adapter.ts'
import { faultOf } from './faults.ts'

type Query = Record<string, string | undefined>

interface Request {
  headers: Record<string, string>
  query?: Query
  method?: string
  /** What is neither a form nor a file is sent as JSON. */
  body?: FormData | Blob | object
}

export function urlOf({ address }: Attempt, path: string, query: Query = {}): URL {
  const url = new URL(address + path)
  for (const [name, value] of Object.entries(query)) if (value) url.searchParams.set(name, value)
  return url
}

/** The file goes as audio.wav. */
export function formOf(fields: Record<string, string | Blob | undefined>): FormData {
  const form = new FormData()
  for (const [name, value] of Object.entries(fields))
    if (value instanceof Blob) form.set(name, value, 'audio.wav')
    else if (value) form.set(name, value)
  return form
}

export async function request(
  attempt: Attempt,
  path: string,
  { headers, query, body, method = body ? 'POST' : 'GET' }: Request,
): Promise<Response> {
  const isRaw = !body || body instanceof FormData || body instanceof Blob
  const response = await fetch(urlOf(attempt, path, query), {
    method,
    headers: isRaw ? headers : { ...headers, 'content-type': 'application/json' },
    body: isRaw ? (body as FormData | undefined) : JSON.stringify(body),
    signal: attempt.signal,
    // A redirect would take the key to a host that the user did not name.
    redirect: 'manual',
  })
  attempt.alive()
  if (response.ok) return response
  throw faultOf(response.status, await response.text(), attempt.key, response.headers.get('retry-after'))
}

export async function* chunksOf({ alive }: Attempt, { body }: Response): AsyncGenerator<Uint8Array> {
  for await (const chunk of (body ?? []) as AsyncIterable<Uint8Array>) yield (alive(), chunk)
}

/** The data of each server-sent event. */
export async function* eventsOf(attempt: Attempt, response: Response): AsyncGenerator<string> {
  const [decoder, events] = [new TextDecoder(), [] as string[]]
  const parser = createParser({ onEvent: ({ data }) => events.push(data) })
  for await (const chunk of chunksOf(attempt, response)) {
    parser.feed(decoder.decode(chunk, { stream: true }))
    yield* events.splice(0)
  }
}
