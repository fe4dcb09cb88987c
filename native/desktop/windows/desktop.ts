import path from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import koffi from 'koffi'
import type { Desktop, Focus, Keys } from '../desktop.ts'
import { eagerClipboard } from '../eager-clipboard.ts'
import { hookedKeys, nut } from '../hook.ts'
import { windowsPasteboard } from './clipboard.ts'

const [QUERY_LIMITED, TOKEN_QUERY, TOKEN_ELEVATION] = [0x1000, 8, 20]
const [KEY_UP, UNICODE, VK_SHIFT, VK_CAPITAL] = [2, 4, 0x10, 0x14]
const INPUT_BYTES = 40
const COPY_TIMEOUT_MS = 400

const user = koffi.load('user32.dll')
const kernel = koffi.load('kernel32.dll')
const security = koffi.load('advapi32.dll')
const foreground = user.func('intptr __stdcall GetForegroundWindow()')
const threadOf = user.func('uint __stdcall GetWindowThreadProcessId(intptr, _Out_ uint *)')
const layoutOf = user.func('void * __stdcall GetKeyboardLayout(uint)')
const keyFor = user.func('int16 __stdcall VkKeyScanExW(uint16, void *)')
const mapKey = user.func('uint __stdcall MapVirtualKeyExW(uint, uint, void *)')
const heldState = user.func('int16 __stdcall GetAsyncKeyState(int)')
const lockState = user.func('int16 __stdcall GetKeyState(int)')
const sendInput = user.func('uint __stdcall SendInput(uint, void *, int)')
const openProcess = kernel.func('void * __stdcall OpenProcess(uint, int, uint)')
const close = kernel.func('int __stdcall CloseHandle(void *)')
const imageOf = kernel.func('int __stdcall QueryFullProcessImageNameW(void *, uint, void *, _Inout_ uint *)')
const openToken = security.func('int __stdcall OpenProcessToken(void *, uint, _Out_ void **)')
const tokenInformation = security.func(
  'int __stdcall GetTokenInformation(void *, int, _Out_ uint *, uint, _Out_ uint *)',
)

function pidOf(window: number): number {
  const pid = [0]
  threadOf(window, pid)
  return pid[0]!
}

function withProcess<T>(pid: number, work: (handle: unknown) => T): T | undefined {
  const handle = openProcess(QUERY_LIMITED, 0, pid)
  try {
    return handle ? work(handle) : undefined
  } finally {
    if (handle) close(handle)
  }
}

/** A process that we may not even ask is above us. */
function isElevated(pid: number): boolean {
  const ask = (handle: unknown): boolean => {
    const [token, elevated] = [[null], [0]]
    if (!openToken(handle, TOKEN_QUERY, token)) return true
    tokenInformation(token[0], TOKEN_ELEVATION, elevated, 4, [0])
    close(token[0])
    return elevated[0] !== 0
  }
  return withProcess(pid, ask) ?? true
}

const focus: Focus = {
  async current() {
    const id = Number(foreground())
    const app = withProcess(pidOf(id), (handle) => {
      const [name, length] = [Buffer.alloc(2048), [1024]]
      return imageOf(handle, 0, name, length)
        ? path.win32.parse(name.toString('utf16le', 0, 2 * length[0]!)).name
        : null
    })
    return id ? { id, app: app ?? null } : undefined
  },
  raise: async ({ id }) => nut.focusWindow(id),
}

function keyInput(key: number, scan: number, flags: number): Buffer {
  const input = Buffer.alloc(INPUT_BYTES)
  input.writeUInt32LE(1, 0)
  input.writeUInt16LE(key, 8)
  input.writeUInt16LE(scan, 10)
  input.writeUInt32LE(flags, 12)
  return input
}

/** Letters and digits go by their real keys where the layout has them, since remote desktops drop Unicode events. */
const type: Keys['type'] = async (text, target) => {
  const layout = layoutOf(threadOf(target.id, [0]))
  const hasCapsLock = (lockState(VK_CAPITAL) & 1) === 1
  for (const unit of text.split('')) {
    const found: number = /[\p{L}\d .,?!]/u.test(unit) && !hasCapsLock ? keyFor(unit.charCodeAt(0), layout) : -1
    const keys = found >> 8 === 0 ? [found] : found >> 8 === 1 ? [VK_SHIFT, found & 0xff] : []
    const real = (flags: number) => (key: number) => keyInput(key, mapKey(key, 0, layout), flags)
    const inputs =
      keys.length > 0
        ? [...keys.map(real(0)), ...keys.toReversed().map(real(KEY_UP))]
        : [0, KEY_UP].map((flags) => keyInput(0, unit.charCodeAt(0), UNICODE | flags))
    if (sendInput(inputs.length, Buffer.concat(inputs), INPUT_BYTES) === 0) throw new Error('Windows blocked the keys.')
  }
}

export function windowsDesktop(): Desktop {
  const board = windowsPasteboard()
  return {
    clipboard: eagerClipboard(board),
    focus,
    keys: hookedKeys(type, () => Array.from({ length: 247 }).some((_, key) => heldState(key + 8) < 0)),
    // Ctrl+Insert copies, and unlike Ctrl+C it interrupts nothing in a terminal.
    async selection() {
      const [saved, before] = [await board.read(), board.stamp()]
      nut.keyTap('insert', 'control')
      for (const deadline = Date.now() + COPY_TIMEOUT_MS; board.stamp() === before; await sleep(10))
        if (Date.now() > deadline) return ''
      const text = board.textOf(await board.read())
      await board.write(saved)
      return text
    },
    refusal: (target) =>
      target && isElevated(pidOf(target.id)) && !isElevated(process.pid)
        ? 'That window runs as administrator, and Windows keeps our keys from it.'
        : undefined,
  }
}
