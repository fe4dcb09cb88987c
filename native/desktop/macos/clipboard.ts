import { copyMemory } from '../../memory.ts'
import type { Clipboard } from '../desktop.ts'
import { eagerClipboard } from '../eager-clipboard.ts'
import { autorelease, classNamed, method, nsString, pooled, utf8, type Id } from './objc.ts'

const TEXT = 'public.utf8-plain-text'

/** A pasteboard holds items, such as several copied files, each in several types. */
type Contents = Map<string, Buffer>[]

export function macClipboard(): Clipboard {
  const count = method<number>('count', 'ulong')
  const objectAt = method('objectAtIndex:', 'void *', 'ulong')
  const addObject = method<void>('addObject:', 'void', 'void *')
  const newObject = method('new')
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

  function readItem(item: Id): Map<string, Buffer> {
    const types = new Map<string, Buffer>()
    for (const type of elements(typesOf(item))) {
      const data = dataFor(item, type)
      if (!data) continue
      const bytes = Buffer.alloc(lengthOf(data))
      copyMemory(bytes, bytesOf(data), bytes.length)
      types.set(utf8(type), bytes)
    }
    return types
  }

  return eagerClipboard<Contents>({
    stamp: () => changeCount(board),
    textOf: (items) => String(items[0]?.get(TEXT) ?? ''),
    read: () => pooled(() => elements(itemsOf(board)).map(readItem)),
    write: (contents) =>
      pooled(() => {
        const items = create('NSMutableArray')
        for (const types of contents) {
          const item = create('NSPasteboardItem')
          for (const [type, bytes] of types) {
            setData(item, dataOf(classNamed('NSData'), bytes, bytes.length), nsString(type))
          }
          addObject(items, item)
        }
        clear(board)
        writeObjects(board, items)
      }),
    ofText(text, transient) {
      const types = new Map([[TEXT, Buffer.from(text)]])
      return [transient ? types.set('org.nspasteboard.TransientType', Buffer.alloc(0)) : types]
    },
  })
}
