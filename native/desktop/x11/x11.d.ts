declare module 'x11' {
  import type { EventEmitter } from 'node:events'

  type Callback<T> = (error: Error | null, value: T) => unknown

  export interface Property {
    type: number
    format: number
    data: Buffer
  }

  export interface XEvent {
    name: string
    time: number
    wid: number
    atom: number
    state: number
    requestor: number
    selection: number
    target: number
    property: number
    data: number[]
  }

  export interface Test {
    KeyPress: number
    KeyRelease: number
    FakeInput(type: number, keycode: number, time: number, window: number, x: number, y: number): void
  }

  export interface Keyboard {
    UseCoreKbd: number
    GetState: (device: number, callback: Callback<{ lockedMods: number; lockedGroup: number }>) => void
    LatchLockState(...args: (number | boolean)[]): void
  }

  export interface Client extends EventEmitter {
    AllocID(): number
    CreateWindow(...args: [...geometry: number[], values: object]): void
    DestroyWindow(window: number): void
    ChangeWindowAttributes(window: number, values: object): void
    InternAtom: (onlyIfExists: boolean, name: string, callback: Callback<number>) => void
    GetSelectionOwner: (selection: number, callback: Callback<number>) => void
    GetInputFocus: (callback: Callback<{ focus: number }>) => void
    require: (extension: string, callback: Callback<unknown>) => void
    QueryKeymap: (callback: Callback<Buffer>) => void
    GetKeyboardMapping: (first: number, count: number, callback: Callback<number[][]>) => void
    ChangeKeyboardMapping(first: number, keysymsPerKey: number, keysyms: number[]): void
    GetProperty(
      remove: number,
      window: number,
      name: number,
      type: number,
      offset: number,
      length: number,
      callback: Callback<Property>,
    ): void
    ChangeProperty(mode: number, window: number, name: number, type: number, format: number, data: Buffer): void
    SetSelectionOwner(owner: number, selection: number): void
    ConvertSelection(requestor: number, selection: number, target: number, property: number): void
    SendEvent(destination: number, propagate: number, mask: number, event: Buffer): void
  }

  export interface Display {
    client: Client
    screen: { root: number }[]
    resource_mask: number
    min_keycode: number
    max_keycode: number
  }

  const x11: {
    createClient(callback: Callback<Display>): Client
    keySyms: Record<string, { code: number; description?: string | null }>
    eventMask: Record<'PropertyChange' | 'SubstructureNotify' | 'SubstructureRedirect', number>
  }
  export default x11
}
