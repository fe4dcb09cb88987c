import { setTimeout as sleep } from 'node:timers/promises'
import koffi from 'koffi'
import type { Desktop, Focus, Keys } from '../desktop.ts'
import { hookedKeys } from '../hook.ts'
import { macClipboard } from './clipboard.ts'
import { autorelease, classNamed, method, nsString, pooled, utf8, type Id } from './objc.ts'

const HID_STATE = 1
const IGNORING_OTHER_APPS = 2
/** A keyboard event carries at most 20 UTF-16 units. */
const PIECE = /.{1,10}/gsu
const CAPS_LOCK = 57

const services = koffi.load('/System/Library/Frameworks/ApplicationServices.framework/ApplicationServices')
const isTrusted = services.func('bool AXIsProcessTrusted()')
const systemWide = services.func('void *AXUIElementCreateSystemWide()')
const copyAttribute = services.func('int AXUIElementCopyAttributeValue(void *, void *, _Out_ void **)')
const pidOf = services.func('int AXUIElementGetPid(void *, _Out_ int *)')
const keyEvent = services.func('void *CGEventCreateKeyboardEvent(void *, uint16, bool)')
const setText = services.func('void CGEventKeyboardSetUnicodeString(void *, ulong, void *)')
const setFlags = services.func('void CGEventSetFlags(void *, uint64)')
const post = services.func('void CGEventPost(uint32, void *)')
const isKeyDown = services.func('bool CGEventSourceKeyState(int, uint16)')
const isSecureInput = koffi
  .load('/System/Library/Frameworks/Carbon.framework/Carbon')
  .func('bool IsSecureEventInputEnabled()')
const runningApp = method('runningApplicationWithProcessIdentifier:', 'void *', 'int')
const frontApp = method('frontmostApplication')
const workspace = method('sharedWorkspace')
const processOf = method<number>('processIdentifier', 'int')
const nameOf = method('localizedName')
const activate = method<boolean>('activateWithOptions:', 'bool', 'ulong')

/** Follows attributes from the whole system down. Call it within a pool. */
function attribute(...names: string[]): Id | null {
  return names.reduce<Id | null>((element, name) => {
    const value: [Id | null] = [null]
    return element && copyAttribute(element, nsString(name), value) === 0 && value[0] ? autorelease(value[0]) : null
  }, autorelease(systemWide()))
}

const appWith = (pid: number): Id => runningApp(classNamed('NSRunningApplication'), pid)

const focus: Focus = {
  // NSWorkspace is only the fallback, since it goes stale in a process with no run loop.
  current: async () =>
    pooled(() => {
      const [element, pid] = [attribute('AXFocusedApplication'), [0]]
      const id =
        element && pidOf(element, pid) === 0 ? pid[0]! : processOf(frontApp(workspace(classNamed('NSWorkspace'))))
      return id > 0 ? { id, app: utf8(nameOf(appWith(id))) } : undefined
    }),
  raise: async ({ id }) => void pooled(() => activate(appWith(id), IGNORING_OTHER_APPS)),
}

const type: Keys['type'] = async (text) => {
  for (const piece of text.match(PIECE) ?? []) {
    pooled(() => {
      for (const down of [true, false]) {
        const event = autorelease(keyEvent(null, 0, down))
        setFlags(event, 0)
        setText(event, piece.length, Buffer.from(piece, 'utf16le'))
        post(0, event)
      }
    })
    await sleep(4)
  }
}

export function macDesktop(): Desktop {
  return {
    clipboard: macClipboard(),
    focus,
    keys: hookedKeys(type, () =>
      Array.from({ length: 128 }).some((_, key) => key !== CAPS_LOCK && isKeyDown(HID_STATE, key)),
    ),
    selection: async () =>
      pooled(() => {
        const selected = attribute('AXFocusedUIElement', 'AXSelectedText')
        return selected ? utf8(selected) : ''
      }),
    refusal: () =>
      isTrusted()
        ? undefined
        : 'Allow Antiphon under System Settings, Privacy & Security, Accessibility. If it is listed already, run "tccutil reset Accessibility" first.',
    advice: async () =>
      isSecureInput()
        ? 'Secure Input is on, so only chords of modifiers are heard. Leave the password field, or turn off Secure Keyboard Entry in your terminal.'
        : undefined,
  }
}
