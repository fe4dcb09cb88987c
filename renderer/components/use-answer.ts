import { useEffect, useEffectEvent, useState } from 'react'
import { describe } from '../../app/contract/errors.ts'

const SETTLE_MS = 250

export interface Answer<T> {
  /** The last answer stays until the next has come. */
  value?: T
  error?: string
  isStale: boolean
}

/** Asks again a moment after `input` has stopped changing, and cancels the question before. Null asks nothing. */
export function useAnswer<Input, T>(
  input: Input | null,
  ask: (input: Input, options: { signal: AbortSignal }) => Promise<T>,
): Answer<T> {
  const key = JSON.stringify(input)
  const [answer, setAnswer] = useState<{ key: string; value?: T; error?: string }>()
  const askNow = useEffectEvent((signal: AbortSignal) => {
    if (input === null) return
    ask(input, { signal }).then(
      (value) => signal.aborted || setAnswer({ key, value }),
      (error: unknown) => signal.aborted || setAnswer({ key, error: describe(error) }),
    )
  })
  useEffect(() => {
    const stop = new AbortController()
    const timer = setTimeout(() => askNow(stop.signal), SETTLE_MS)
    return () => {
      clearTimeout(timer)
      stop.abort()
    }
  }, [key])
  return input === null
    ? { isStale: false }
    : { value: answer?.value, error: answer?.error, isStale: answer?.key !== key }
}
