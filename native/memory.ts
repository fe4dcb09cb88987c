import koffi from 'koffi'

type Memory = bigint | ArrayBufferView

const C_LIBRARIES: Partial<Record<NodeJS.Platform, string>> = { win32: 'msvcrt.dll', darwin: 'libSystem.B.dylib' }
let memcpy: ((to: Memory, from: Memory, bytes: number) => void) | undefined

/** Electron forbids JavaScript views of native memory, so bytes cross by copy. */
export function copyMemory(to: Memory, from: Memory, bytes: number): void {
  // What is empty may have no address.
  if (bytes === 0) return
  memcpy ??= koffi.load(C_LIBRARIES[process.platform] ?? 'libc.so.6').func('void *memcpy(void *, const void *, size_t)')
  memcpy(to, from, bytes)
}

/** glibc keeps what loading a model has freed, some 150 MB, unless it is asked to give it back. */
export function returnFreedMemory(): void {
  if (process.platform === 'linux') koffi.load('libc.so.6').func('int malloc_trim(size_t)')(0)
}
