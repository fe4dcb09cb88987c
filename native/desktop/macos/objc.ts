import koffi from 'koffi'

export type Id = bigint

koffi.load('/System/Library/Frameworks/AppKit.framework/AppKit')
const objc = koffi.load('/usr/lib/libobjc.A.dylib')
const selector = objc.func('void *sel_registerName(str)')
const pushPool = objc.func('void *objc_autoreleasePoolPush()')
const popPool = objc.func('void objc_autoreleasePoolPop(void *)')

export const classNamed: (name: string) => Id = objc.func('void *objc_getClass(str)')

/** On Apple silicon, objc_msgSend must be called with each method's exact signature. */
export function method<Result = Id>(
  name: string,
  result = 'void *',
  ...parameters: string[]
): (self: Id, ...args: unknown[]) => Result {
  const send = objc.func('objc_msgSend', result, ['void *', 'void *', ...parameters])
  return (self, ...args) => send(self, selector(name), ...args)
}

export function pooled<T>(work: () => T): T {
  const pool = pushPool()
  try {
    return work()
  } finally {
    popPool(pool)
  }
}

const stringOf = method('stringWithUTF8String:', 'void *', 'str')
export const nsString = (text: string): Id => stringOf(classNamed('NSString'), text)
export const utf8 = method<string>('UTF8String', 'str')
export const autorelease = method('autorelease')
