import { useEffect, useState } from 'react'
import { attempt } from '../state/store.ts'

interface Task {
  isRunning: boolean
  start: (work: (signal: AbortSignal) => Promise<unknown>) => void
  cancel: () => void
}

/** Work that the user can cancel, and that ends with the component that started it. */
export function useTask(): Task {
  const [running, setRunning] = useState<AbortController>()
  useEffect(() => () => running?.abort(), [running])
  return {
    isRunning: running !== undefined,
    start(work) {
      const controller = new AbortController()
      setRunning(controller)
      attempt(
        work(controller.signal).finally(() => setRunning((current) => (current === controller ? undefined : current))),
        controller.signal,
      )
    },
    cancel: () => setRunning(undefined),
  }
}
