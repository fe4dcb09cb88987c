import { setTimeout as sleep } from 'node:timers/promises'
import type { Desktop, Stroke, Target } from './desktop.ts'

const FOCUS_TIMEOUT_MS = 1000
/** A program needs a moment between reading a paste and an Enter that sends it. */
const BEFORE_SUBMIT_MS = 150

export interface Order {
  text: string
  target?: Target
  method: 'paste' | 'type'
  /** Provisional text that was typed there already. Only what differs is typed again. */
  typed?: string
  submit?: Stroke
  /** Modifiers that are still held, and would change our keys. */
  lift: string[]
}

/** With a failure, the text is left on the clipboard. */
export interface Delivery {
  failure?: 'noWindow' | 'windowGone' | 'notTaken' | 'refused'
  cause?: string
}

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

const graphemes = (text: string): string[] => Array.from(new Intl.Segmenter().segment(text), ({ segment }) => segment)

/** Turns `typed` into `text`, by Backspace and typing. */
export async function retype({ keys }: Desktop, typed: string, text: string, target: Target): Promise<void> {
  const [old, wanted] = [graphemes(typed), graphemes(text)]
  let same = 0
  while (same < old.length && old[same] === wanted[same]) same++
  for (let left = old.length - same; left > 0; left--) await keys.press('backspace')
  for (const [index, line] of wanted
    .slice(same)
    .join('')
    .split(/\r\n?|\n/)
    .entries()) {
    if (index > 0) await keys.press('shift-enter')
    // Tab would leave the field, and other control characters would be taken for commands.
    if (line) await keys.type(line.replace(/\p{Cc}/gu, ' '), target)
  }
}

/** `restored` is apart from the outcome, because nobody should wait for it but the next paste. */
export async function deliver(
  desktop: Desktop,
  { text, target, method, typed = '', submit, lift }: Order,
): Promise<Delivery & { restored?: Promise<void> }> {
  const leaveOnClipboard = async (failure: Delivery['failure'], cause?: string): Promise<Delivery> => {
    await desktop.clipboard.copy(text)
    return { failure, cause }
  }
  if (!target) return leaveOnClipboard('noWindow')
  if (!(await refocus(desktop, target))) return leaveOnClipboard('windowGone')
  const refusal = desktop.refusal?.(target)
  if (refusal) return leaveOnClipboard('refused', refusal)
  const loan = method === 'paste' && !typed ? await desktop.clipboard.lend(text, target) : undefined
  try {
    for (const code of lift) desktop.keys.lift(code)
    await (loan ? desktop.keys.press('paste') : retype(desktop, typed, text, target))
  } catch (error) {
    return leaveOnClipboard('refused', (error as Error).message)
  }
  if (loan && !(await loan.taken())) return leaveOnClipboard('notTaken')
  if (submit) await sleep(BEFORE_SUBMIT_MS).then(() => desktop.keys.press(submit))
  return { restored: loan?.giveBack() }
}
