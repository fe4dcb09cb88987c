import { createRequire } from 'node:module'
import path from 'node:path'
import koffi from 'koffi'

// ONNX Runtime comes from sherpa-onnx's platform package, so the product carries one copy of it.
// Its C API is an append-only table of function pointers: a slot number never changes.
const API_VERSION = 17
const LIBRARY_NAMES: Partial<Record<NodeJS.Platform, string>> = {
  linux: 'libonnxruntime.so',
  darwin: 'libonnxruntime.dylib',
  win32: 'onnxruntime.dll',
}

export type Pointer = bigint
type NativeFunction = ((...args: unknown[]) => unknown) & { async(...args: unknown[]): void }

function libraryPath(): string {
  const platform = process.platform === 'win32' ? 'win' : process.platform
  const require = createRequire(import.meta.url)
  const sherpa = createRequire(require.resolve('sherpa-onnx-node'))
  const manifest = sherpa.resolve(`sherpa-onnx-${platform}-${process.arch}/package.json`)
  return path.join(path.dirname(manifest), LIBRARY_NAMES[process.platform] ?? 'libonnxruntime.so')
}

// The runtime recurses through subgraphs, which overflows koffi's small default stack.
koffi.config({ ...koffi.config(), async_stack_size: 4 * 1024 * 1024 })
process.env.ORT_DISABLE_TELEMETRY = '1'

/** @public Exported to stay alive: a library that is collected is unloaded, and the table's functions do not hold it. */
export const library = koffi.load(libraryPath())
const base: Pointer = library.func('void *OrtGetApiBase()')()
const table: Pointer = koffi.call(koffi.decode(base, 'void *'), koffi.proto('void *', ['uint32']), API_VERSION)

const POINTER = 'void *'
const OUT = koffi.out('void **')

function slot(index: number, parameters: (string | typeof OUT)[], result = POINTER): NativeFunction {
  return koffi.decode(koffi.decode(table, index * koffi.sizeof(POINTER), POINTER), koffi.proto(result, parameters))
}

const getErrorMessage = slot(2, [POINTER], 'str')
const releaseStatus = slot(93, [POINTER], 'void')

function failure(status: unknown): Error {
  const error = new Error(String(getErrorMessage(status)))
  releaseStatus(status)
  return error
}

export const ort = {
  createEnv: slot(3, ['int', 'str', OUT]),
  disableTelemetry: slot(6, [POINTER]),
  createSession: slot(7, [POINTER, process.platform === 'win32' ? 'str16' : 'str', POINTER, OUT]),
  run: slot(9, [POINTER, POINTER, 'str *', 'void **', 'size_t', 'str *', 'size_t', koffi.inout('void **')]),
  createSessionOptions: slot(10, [OUT]),
  disableMemoryPattern: slot(17, [POINTER]),
  disableArena: slot(19, [POINTER]),
  setThreads: slot(24, [POINTER, 'int']),
  inputCount: slot(30, [POINTER, OUT]),
  outputCount: slot(31, [POINTER, OUT]),
  inputTypeInfo: slot(33, [POINTER, 'size_t', OUT]),
  inputName: slot(36, [POINTER, 'size_t', POINTER, OUT]),
  outputName: slot(37, [POINTER, 'size_t', POINTER, OUT]),
  createRunOptions: slot(39, [OUT]),
  terminate: slot(46, [POINTER]),
  createTensor: slot(48, [POINTER, 'int64_t *', 'size_t', 'int', OUT]),
  tensorData: slot(51, [POINTER, OUT]),
  tensorInfo: slot(55, [POINTER, OUT]),
  dimensionCount: slot(61, [POINTER, OUT]),
  dimensions: slot(62, [POINTER, 'int64_t *', 'size_t']),
  tensorShape: slot(65, [POINTER, OUT]),
  free: slot(76, [POINTER, POINTER]),
  defaultAllocator: slot(78, [OUT]),
  releaseSession: slot(95, [POINTER], 'void'),
  releaseValue: slot(96, [POINTER], 'void'),
  releaseRunOptions: slot(97, [POINTER], 'void'),
  releaseTypeInfo: slot(98, [POINTER], 'void'),
  releaseShape: slot(99, [POINTER], 'void'),
  releaseSessionOptions: slot(100, [POINTER], 'void'),
  addConfigEntry: slot(130, [POINTER, 'str', 'str']),
}

export function check(status: unknown): void {
  if (status) throw failure(status)
}

/** Calls a function whose last parameter receives its result. */
export function get(call: NativeFunction, ...args: unknown[]): Pointer {
  const result: [Pointer | null] = [null]
  check(call(...args, result))
  return result[0] ?? 0n
}

/** Calls on a worker thread, so that audio and cancellation are still heard meanwhile. */
export function offThread(call: NativeFunction, ...args: unknown[]): Promise<void> {
  return new Promise((resolve, reject) => {
    call.async(...args, (error: Error | null, status: unknown) => {
      if (error || status) reject(error ?? failure(status))
      else resolve()
    })
  })
}

const LOG_FATAL_ONLY = 4
export const environment = get(ort.createEnv, LOG_FATAL_ONLY, 'antiphon')
export const allocator = get(ort.defaultAllocator)
check(ort.disableTelemetry(environment))
