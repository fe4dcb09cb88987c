import type { KeyEvent } from './desktop.ts'

const RECHECK_MS = 1000

/** A release can go unheard, as behind a lock screen. While keys seem to be down, the keyboard itself is asked. */
export function withLostReleases(
  onKey: (event: KeyEvent) => void,
  isAnyKeyDown: () => Promise<boolean> | boolean,
  signal: AbortSignal,
): (event: KeyEvent) => void {
  const down = new Set<string>()
  let timer: NodeJS.Timeout | undefined

  function report(event: KeyEvent): void {
    if (event.down) down.add(event.code)
    else down.delete(event.code)
    onKey(event)
    watch()
  }

  function watch(): void {
    clearTimeout(timer)
    if (down.size === 0 || signal.aborted) return
    const mine = (timer = setTimeout(async () => {
      const isHeld = await isAnyKeyDown()
      if (timer !== mine) return
      if (isHeld) watch()
      else for (const code of down) report({ code, down: false })
    }, RECHECK_MS))
  }
  return report
}
