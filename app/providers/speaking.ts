import { readFile } from 'node:fs/promises'
import { buffer } from 'node:stream/consumers'
import { toFloat } from '../storage/wav.ts'
import type { Connection } from './connection.ts'
import { Fault } from './faults.ts'
import { chunksOf } from './requests.ts'

/** A clause is passed on only once it is whole, so another try repeats nothing. */
export async function speakThrough(
  provider: Connection,
  line: { voice: string; text: string; language: string },
  signal: AbortSignal,
): Promise<Float32Array> {
  const bytes = await provider.send({ ability: 'speech', signal }, async (attempt) => {
    const response = await provider.adapter.speak!(attempt, line)
    const type = response.headers.get('content-type') ?? ''
    // A server that ignores the format that was asked for would be played as noise.
    if (/json|html|mpeg|mp3|ogg/.test(type)) throw new Fault('refused', type)
    return buffer(chunksOf(attempt, response))
  })
  provider.count({ characters: line.text.length })
  return toFloat(new Int16Array(new Uint8Array(bytes).buffer, 0, bytes.length >> 1))
}

/** Tried once: a second try could leave two voices in the account. */
export async function cloneThrough(
  provider: Connection,
  name: string,
  sampleFile: string,
  signal: AbortSignal,
): Promise<string> {
  const wav = new Blob([await readFile(sampleFile)], { type: 'audio/wav' })
  return provider.send({ ability: 'speech', signal, audioSeconds: 60, mayRepeat: () => false }, (attempt) =>
    provider.adapter.clone!(attempt, name, wav),
  )
}

/** If the provider cannot be reached, the voice stays in the account. */
export async function forgetAt(provider: Connection | undefined, voice: string, signal: AbortSignal): Promise<void> {
  const forget = provider?.adapter.forget
  if (forget) await provider.send({ ability: 'speech', signal }, (attempt) => forget(attempt, voice)).catch(() => {})
}
