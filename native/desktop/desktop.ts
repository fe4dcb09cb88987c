export interface KeyEvent {
  /** A DOM key code, such as `ControlRight`. */
  code: string
  down: boolean
}

/** A window that text can be delivered to. */
export interface Target {
  id: number
  app: string | null
}

/** The clipboard while it holds our text in place of the user's own contents. */
export interface Loan {
  /** Resolves when the text has been read, or to false if nothing reads it. Systems that cannot tell say true. */
  taken(): Promise<boolean>
  /** Waits until it is safe, then puts every format back, unless the user has copied something since. */
  giveBack(): Promise<void>
}

export interface Clipboard {
  lend(text: string, target: Target): Promise<Loan>
  copy(text: string): Promise<void>
}

export interface Focus {
  current(): Promise<Target | undefined>
  raise(target: Target): Promise<void>
}

export interface Desktop {
  clipboard: Clipboard
  focus: Focus
  /** As nut.js names them, and as the hook will report them back. */
  pasteChord: { key: string; modifier: string; codes: string[] }
  /** Why the system will not let us hear or press keys, if it will not. */
  refusal?(): string | undefined
}

/** No letter is involved, so it holds under every layout; and terminals take it too. */
export const SHIFT_INSERT = { key: 'insert', modifier: 'shift', codes: ['ShiftLeft', 'Insert'] }

export function hasDisplay(): boolean {
  return process.platform !== 'linux' || Boolean(process.env.DISPLAY)
}
