import { promisify } from 'node:util'
import x11, { type Client, type Display, type Property, type XEvent } from 'x11'

export const PROPERTY_CHANGES = x11.eventMask.PropertyChange
/** The event's code, with its data marked as 32-bit words. */
export const CLIENT_MESSAGE = 33 | (32 << 8)
const INPUT_ONLY = 2
const WHOLE_PROPERTY = 0x1fffffff

/** The X11 client with promises, and a hidden window of our own. */
export class Connection {
  readonly client: Client
  readonly root: number
  readonly keycodes: [first: number, last: number]
  readonly #resourceMask: number

  private constructor(display: Display) {
    this.client = display.client
    this.root = display.screen[0]!.root
    this.keycodes = [display.min_keycode, display.max_keycode]
    this.#resourceMask = display.resource_mask
  }

  static open(): Promise<Connection> {
    return new Promise((resolve, reject) => {
      const refuse = (): void =>
        reject(
          new Error(`The display "${process.env.DISPLAY ?? ''}" would not open. Run Antiphon in a desktop session.`),
        )
      const client = x11.createClient((error, display) => (error ? refuse() : resolve(new Connection(display))))
      // Later errors are about windows that closed while we spoke of them.
      client.on('error', refuse)
      // With the display gone there is nothing left to do; the supervisor starts afresh.
      client.on('end', () => process.kill(process.pid, 'SIGKILL'))
    })
  }

  createWindow(): number {
    const id = this.client.AllocID()
    this.client.CreateWindow(id, this.root, 0, 0, 1, 1, 0, 0, INPUT_ONLY, 0, { eventMask: PROPERTY_CHANGES })
    return id
  }

  atom(name: string): Promise<number> {
    return promisify(this.client.InternAtom).call(this.client, false, name)
  }

  owner(selection: number): Promise<number> {
    return promisify(this.client.GetSelectionOwner).call(this.client, selection)
  }

  async inputFocus(): Promise<number> {
    return (await promisify(this.client.GetInputFocus).call(this.client)).focus
  }

  extension<T>(name: string): Promise<T> {
    return promisify(this.client.require).call(this.client, name) as Promise<T>
  }

  async isAnyKeyDown(): Promise<boolean> {
    return (await promisify(this.client.QueryKeymap).call(this.client)).some(Boolean)
  }

  property(window: number, name: number, remove = false): Promise<Property | undefined> {
    return new Promise((resolve) => {
      this.client.GetProperty(Number(remove), window, name, 0, 0, WHOLE_PROPERTY, (error, property) => {
        resolve(error || property.type === 0 ? undefined : property)
        return true
      })
    })
  }

  sameProgram(window: number, other: number): boolean {
    return (window & ~this.#resourceMask) === (other & ~this.#resourceMask)
  }

  /** Resolves to nothing on a time-out. Call it before the request that causes the event. */
  next(matches: (event: XEvent) => boolean, timeoutMs: number): Promise<XEvent | undefined> {
    return new Promise((resolve) => {
      const finish = (event?: XEvent): void => {
        clearTimeout(timer)
        this.client.off('event', listener)
        resolve(event)
      }
      const listener = (event: XEvent): void => void (matches(event) && finish(event))
      const timer = setTimeout(finish, timeoutMs)
      this.client.on('event', listener)
    })
  }
}

export function words(...values: number[]): Buffer {
  return Buffer.from(Uint32Array.from(values).buffer)
}
