import type { Property, XEvent } from 'x11'
import { CLIENT_MESSAGE, PROPERTY_CHANGES, words, type Connection } from './connection.ts'

const ATOM = 4
const INTEGER = 19
const SELECTION_NOTIFY = 31
const NUDGE_MS = 15
const NEW_VALUE = 0
const DELETED = 1
/** Larger data goes in pieces (ICCCM's INCR), since one request holds 256 KB at most. */
const PIECE_BYTES = 200_000
const OWNER_TIMEOUT_MS = 1000
const READER_TIMEOUT_MS = 5000
/** Targets that are questions or orders, not formats. Asking for DELETE would delete the user's selection. */
const NOT_FORMATS = [
  'TARGETS',
  'TIMESTAMP',
  'MULTIPLE',
  'SAVE_TARGETS',
  'DELETE',
  'INSERT_SELECTION',
  'INSERT_PROPERTY',
]

/** Data by target atom. */
export type Formats = Map<number, Property>

/** One X11 selection: reads it from its owner, or owns it and answers those who ask. */
export class Selection {
  onRead: ((reader: number, target: number) => void) | undefined
  readonly #x: Connection
  readonly #atom: number
  readonly #window: number
  #formats: Formats = new Map()
  #ownedSince = 0
  #nudge: NodeJS.Timeout | undefined

  constructor(x: Connection, atom: number) {
    this.#x = x
    this.#atom = atom
    this.#window = x.createWindow()
    x.client.on('event', (event: XEvent) => {
      if (event.name === 'SelectionRequest' && event.selection === atom) void this.#answer(event)
    })
  }

  owner(): Promise<number> {
    return this.#x.owner(this.#atom)
  }

  async isOurs(): Promise<boolean> {
    return (await this.owner()) === this.#window
  }

  async write(formats: Formats): Promise<void> {
    const { client } = this.#x
    this.#formats = formats
    client.SetSelectionOwner(formats.size > 0 ? this.#window : 0, this.#atom)
    // Touching a property is the way to learn the server's time, which programs use to spot a change.
    const touched = this.#x.next(
      (event) => event.name === 'PropertyNotify' && event.wid === this.#window,
      OWNER_TIMEOUT_MS,
    )
    client.ChangeProperty(0, this.#window, this.#atom, INTEGER, 32, words(0))
    this.#ownedSince = (await touched)?.time ?? 0
  }

  /** Every format, or `only` those. */
  async read(only?: number[]): Promise<Formats> {
    const owner = await this.owner()
    if (owner === this.#window) return this.#formats
    const formats: Formats = new Map()
    if (owner === 0) return formats
    const skipped = await Promise.all(NOT_FORMATS.map((name) => this.#x.atom(name)))
    // A window for each reading, so that a late answer cannot be taken for the next one's.
    const window = this.#x.createWindow()
    try {
      const list = only ? { data: words(...only) } : await this.#request(window, await this.#x.atom('TARGETS'))
      const targets = list ? new Uint32Array(Uint8Array.from(list.data).buffer) : [await this.#x.atom('UTF8_STRING')]
      for (const target of new Set(targets)) {
        const property = skipped.includes(target) ? undefined : await this.#request(window, target)
        if (property) formats.set(target, property)
      }
    } catch {
      // The owner has hung: keep what it gave, and do not hold up the paste.
    }
    this.#x.client.DestroyWindow(window)
    return formats
  }

  async #request(window: number, target: number): Promise<Property | undefined> {
    const x = this.#x
    const expect = async (matches: (event: XEvent) => boolean): Promise<XEvent | undefined> =>
      x.next(matches, OWNER_TIMEOUT_MS)
    const nextPiece = (): Promise<XEvent | undefined> =>
      expect((event) => event.name === 'PropertyNotify' && event.wid === window && event.state === NEW_VALUE)
    const answered = expect((event) => event.name === 'SelectionNotify' && event.requestor === window)
    x.client.ConvertSelection(window, this.#atom, target, this.#atom)
    const answer = await answered
    if (!answer) throw new Error('The owner does not answer.')
    if (answer.property === 0) return undefined
    const first = await x.property(window, this.#atom)
    if (first?.type !== (await x.atom('INCR'))) return first

    const pieces: Buffer[] = []
    for (let arrived = nextPiece(), taken = x.property(window, this.#atom, true); ;) {
      await taken
      if (!(await arrived)) throw new Error('The owner stopped sending.')
      const piece = await x.property(window, this.#atom)
      if (piece?.data.length) arrived = nextPiece()
      taken = x.property(window, this.#atom, true)
      if (!piece?.data.length) return piece && { ...piece, data: Buffer.concat(pieces) }
      pieces.push(piece.data)
    }
  }

  async #answer({ requestor, target, time, property: asked }: XEvent): Promise<void> {
    const x = this.#x
    const formats = this.#formats
    const [targets, timestamp, incremental] = await Promise.all([
      x.atom('TARGETS'),
      x.atom('TIMESTAMP'),
      x.atom('INCR'),
    ])
    const property = asked || target
    const put = (type: number, format: number, data: Buffer): void =>
      x.client.ChangeProperty(0, requestor, property, type, format, data)
    const send = (event: Buffer): void => x.client.SendEvent(requestor, 0, 0, event)
    const notify = (given: number): void => {
      send(words(SELECTION_NOTIFY, time, requestor, this.#atom, target, given, 0, 0))
      // Chromium can sleep through a quick answer for three seconds, unless some other event wakes it.
      clearTimeout(this.#nudge)
      this.#nudge = setTimeout(send, NUDGE_MS, words(CLIENT_MESSAGE, requestor, timestamp, 0, 0, 0, 0, 0))
    }

    const content = formats.get(target)
    if (content) this.onRead?.(requestor, target)
    if (target === targets) put(ATOM, 32, words(targets, timestamp, ...formats.keys()))
    else if (target === timestamp) put(INTEGER, 32, words(this.#ownedSince))
    else if (!content) return notify(0)
    else if (content.data.length <= PIECE_BYTES) put(content.type, content.format, content.data)
    else {
      x.client.ChangeWindowAttributes(requestor, { eventMask: PROPERTY_CHANGES })
      put(incremental, 32, words(content.data.length))
      notify(property)
      const wasTaken = (event: XEvent): boolean =>
        event.name === 'PropertyNotify' && event.wid === requestor && event.atom === property && event.state === DELETED
      for (let sent = 0; await x.next(wasTaken, READER_TIMEOUT_MS); sent += PIECE_BYTES) {
        put(content.type, content.format, content.data.subarray(sent, sent + PIECE_BYTES))
        if (sent >= content.data.length) break
      }
      return
    }
    notify(property)
  }
}
