// What the product uses that Node 18 lacks.
import { File } from 'node:buffer'
import { webcrypto } from 'node:crypto'

Object.assign(globalThis, { File }, 'crypto' in globalThis ? {} : { crypto: webcrypto })

AbortSignal.any = (signals): AbortSignal => {
  const either = new AbortController()
  for (const signal of signals) {
    if (signal.aborted) either.abort(signal.reason)
    signal.addEventListener('abort', () => either.abort(signal.reason), { signal: either.signal })
  }
  return either.signal
}
