import koffi from 'koffi'
import { copyMemory } from '../memory.ts'
import type { Desktop } from './desktop.ts'
import { eagerClipboard } from './eager-clipboard.ts'
import { nutFocus } from './nut.ts'

/** A pasteboard holds items, such as several copied files, each in several types. */
type Contents = Map<string, Buffer>[]
type Id = bigint

export function macDesktop(): Desktop {
  koffi.load('/System/Library/Frameworks/AppKit.framework/AppKit')
  const services = koffi.load('/System/Library/Frameworks/ApplicationServices.framework/ApplicationServices')
  const isTrusted = services.func('bool AXIsProcessTrusted()')
  const objc = koffi.load('/usr/lib/libobjc.A.dylib')
  const classNamed = objc.func('void *objc_getClass(str)')
  const selector = objc.func('void *sel_registerName(str)')
  const pushPool = objc.func('void *objc_autoreleasePoolPush()')
  const popPool = objc.func('void objc_autoreleasePoolPop(void *)')

  // On Apple silicon, objc_msgSend must be called with each method's exact signature.
  function method<Result = Id>(
    name: string,
    result = 'void *',
    ...parameters: string[]
  ): (self: Id, ...args: unknown[]) => Result {
    const send = objc.func('objc_msgSend', result, ['void *', 'void *', ...parameters])
    return (self, ...args) => send(self, selector(name), ...args)
  }
  const count = method<number>('count', 'ulong')
  const objectAt = method('objectAtIndex:', 'void *', 'ulong')
  const addObject = method<void>('addObject:', 'void', 'void *')
  const newObject = method('new')
  const autorelease = method('autorelease')
  const utf8 = method<string>('UTF8String', 'str')
  const stringOf = method('stringWithUTF8String:', 'void *', 'str')
  const dataOf = method('dataWithBytes:length:', 'void *', 'void *', 'ulong')
  const bytesOf = method('bytes')
  const lengthOf = method<number>('length', 'ulong')
  const itemsOf = method('pasteboardItems')
  const typesOf = method('types')
  const dataFor = method('dataForType:', 'void *', 'void *')
  const setData = method<boolean>('setData:forType:', 'bool', 'void *', 'void *')
  const clear = method<number>('clearContents', 'long')
  const writeObjects = method<boolean>('writeObjects:', 'bool', 'void *')
  const changeCount = method<number>('changeCount', 'long')
  const board = method('generalPasteboard')(classNamed('NSPasteboard'))

  const elements = (array: Id): Id[] =>
    array ? Array.from({ length: count(array) }, (_, i) => objectAt(array, i)) : []
  const create = (className: string): Id => autorelease(newObject(classNamed(className)))

  function pooled<T>(work: () => T): T {
    const pool = pushPool()
    try {
      return work()
    } finally {
      popPool(pool)
    }
  }

  function readItem(item: Id): Map<string, Buffer> {
    const types = new Map<string, Buffer>()
    for (const type of elements(typesOf(item))) {
      const data = dataFor(item, type)
      if (!data) continue
      const bytes = Buffer.alloc(lengthOf(data))
      if (bytes.length > 0) copyMemory(bytes, bytesOf(data), bytes.length)
      types.set(utf8(type), bytes)
    }
    return types
  }

  const clipboard = eagerClipboard<Contents>({
    changeCount: () => changeCount(board),
    read: () => pooled(() => elements(itemsOf(board)).map(readItem)),
    write: (contents) =>
      pooled(() => {
        const items = create('NSMutableArray')
        for (const types of contents) {
          const item = create('NSPasteboardItem')
          for (const [type, bytes] of types) {
            setData(item, dataOf(classNamed('NSData'), bytes, bytes.length), stringOf(classNamed('NSString'), type))
          }
          addObject(items, item)
        }
        clear(board)
        writeObjects(board, items)
      }),
    ofText(text, transient) {
      const types = new Map([['public.utf8-plain-text', Buffer.from(text)]])
      return [transient ? types.set('org.nspasteboard.TransientType', Buffer.alloc(0)) : types]
    },
  })

  return {
    clipboard,
    focus: nutFocus,
    pasteChord: { key: 'v', modifier: 'cmd', codes: ['MetaLeft', 'KeyV'] },
    refusal: () =>
      isTrusted() ? undefined : 'Allow Antiphon under System Settings, Privacy & Security, Accessibility.',
  }
}
