import { setTimeout as sleep } from 'node:timers/promises'
import { setFlagsFromString } from 'node:v8'
import { runInNewContext } from 'node:vm'

export async function collectGarbage(): Promise<void> {
  setFlagsFromString('--expose-gc')
  // A weak reference holds on until the turn in which it was made is over.
  await sleep(20)
  runInNewContext('gc')()
}

export async function isCollected(reference: WeakRef<object>): Promise<boolean> {
  await collectGarbage()
  return reference.deref() === undefined
}
