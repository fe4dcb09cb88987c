import koffi from 'koffi'
import { copyMemory } from '../../memory.ts'
import type { Pasteboard } from '../eager-clipboard.ts'

const CF_UNICODETEXT = 13
const GMEM_MOVEABLE = 2
const OPEN_ATTEMPTS = 50
/** Formats that are graphics handles and not memory. Windows remakes a bitmap from its DIB. */
const HANDLE_FORMATS = new Set([2, 3, 9, 14, 0x80, 0x82, 0x83, 0x8e])

type Contents = Map<number, Buffer>

export function windowsPasteboard(): Pasteboard<Contents> {
  const user = koffi.load('user32.dll')
  const kernel = koffi.load('kernel32.dll')
  const open = user.func('int __stdcall OpenClipboard(void *)')
  const close = user.func('int __stdcall CloseClipboard()')
  const empty = user.func('int __stdcall EmptyClipboard()')
  const nextFormat = user.func('uint __stdcall EnumClipboardFormats(uint)')
  const getData = user.func('void * __stdcall GetClipboardData(uint)')
  const setData = user.func('void * __stdcall SetClipboardData(uint, void *)')
  const register = user.func('uint __stdcall RegisterClipboardFormatW(str16)')
  const sequence = user.func('uint __stdcall GetClipboardSequenceNumber()')
  const allocate = kernel.func('void * __stdcall GlobalAlloc(uint, size_t)')
  const lock = kernel.func('void * __stdcall GlobalLock(void *)')
  const unlock = kernel.func('int __stdcall GlobalUnlock(void *)')
  const sizeOf = kernel.func('size_t __stdcall GlobalSize(void *)')
  const pause = kernel.func('void __stdcall Sleep(uint)')

  function opened<T>(work: () => T): T {
    for (let attempt = 0; !open(null); attempt++) {
      if (attempt === OPEN_ATTEMPTS) throw new Error('Another program is holding the clipboard.')
      pause(10)
    }
    try {
      return work()
    } finally {
      close()
    }
  }

  return {
    stamp: () => sequence(),
    textOf: (contents) => contents.get(CF_UNICODETEXT)?.toString('utf16le').split('\0')[0] ?? '',
    read: () =>
      opened(() => {
        const contents: Contents = new Map()
        for (let format = nextFormat(0); format; format = nextFormat(format)) {
          const handle = HANDLE_FORMATS.has(format) ? null : getData(format)
          const memory = handle && lock(handle)
          if (!memory) continue
          const bytes = Buffer.alloc(Number(sizeOf(handle)))
          copyMemory(bytes, memory, bytes.length)
          unlock(handle)
          contents.set(format, bytes)
        }
        return contents
      }),
    write: (contents) =>
      opened(() => {
        empty()
        for (const [format, bytes] of contents) {
          const handle = allocate(GMEM_MOVEABLE, Math.max(1, bytes.length))
          copyMemory(lock(handle), bytes, bytes.length)
          unlock(handle)
          setData(format, handle)
        }
      }),
    ofText(text, transient) {
      const marks = transient ? ['ExcludeClipboardContentFromMonitorProcessing', 'CanIncludeInClipboardHistory'] : []
      const contents: Contents = new Map(marks.map((name) => [register(name), Buffer.alloc(4)]))
      return contents.set(CF_UNICODETEXT, Buffer.from(`${text.replace(/\r?\n/g, '\r\n')}\0`, 'utf16le'))
    },
  }
}
