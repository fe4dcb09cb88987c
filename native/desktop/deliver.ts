import { setTimeout as sleep } from 'node:timers/promises'
import type { Desktop, Target } from './desktop.ts'

const FOCUS_TIMEOUT_MS = 1000

/** Unless it is `pasted`, the text is left on the clipboard. */
export type Delivery = 'pasted' | 'noWindow' | 'windowGone' | 'notTaken'

async function refocus({ focus }: Desktop, target: Target): Promise<boolean> {
  const focused = async (): Promise<boolean> => (await focus.current())?.id === target.id
  if (await focused()) return true
  await focus.raise(target).catch(() => {})
  for (const deadline = Date.now() + FOCUS_TIMEOUT_MS; Date.now() < deadline;) {
    await sleep(20)
    if (await focused()) return true
  }
  return false
}

/** `restored` is apart from the outcome, because nobody should wait for it but the next paste. */
export async function deliver(
  desktop: Desktop,
  text: string,
  target: Target | undefined,
  pressPaste: () => void,
): Promise<{ delivery: Delivery; restored?: Promise<void> }> {
  const leaveOnClipboard = async (delivery: Delivery): Promise<{ delivery: Delivery }> => {
    await desktop.clipboard.copy(text)
    return { delivery }
  }
  if (!target) return leaveOnClipboard('noWindow')
  if (!(await refocus(desktop, target))) return leaveOnClipboard('windowGone')
  if (desktop.refusal?.()) return leaveOnClipboard('notTaken')
  const loan = await desktop.clipboard.lend(text, target)
  pressPaste()
  if (!(await loan.taken())) return leaveOnClipboard('notTaken')
  return { delivery: 'pasted', restored: loan.giveBack() }
}
