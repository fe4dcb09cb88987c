import koffi from 'koffi'
import { allocator, check, environment, get, offThread, ort, type Pointer } from './c-api.ts'
import { dimensionsOf, Tensor } from './tensor.ts'

export type Tensors = Record<string, Tensor>

export class Session {
  readonly inputs: string[]
  readonly outputs: string[]
  readonly #handle: Pointer

  private constructor(handle: Pointer) {
    const names = (count: typeof ort.inputCount, nameAt: typeof ort.inputName): string[] =>
      Array.from({ length: Number(get(count, handle)) }, (_, index) => {
        const text = get(nameAt, handle, index, allocator)
        const name: string = koffi.decode(text, 'char', -1)
        check(ort.free(allocator, text))
        return name
      })
    this.#handle = handle
    this.inputs = names(ort.inputCount, ort.inputName)
    this.outputs = names(ort.outputCount, ort.outputName)
  }

  /** The runtime's own arena keeps for ever all that the longest input took, which a model that `staysLoaded` must not. */
  static async open(file: string, threads: number, { staysLoaded = false } = {}): Promise<Session> {
    const options = get(ort.createSessionOptions)
    try {
      check(ort.setThreads(options, threads))
      // Every input has a new length, so a plan of its memory would never be used twice.
      check(ort.disableMemoryPattern(options))
      if (staysLoaded) check(ort.disableArena(options))
      // Threads that spin after a run take the core that the paste needs.
      check(ort.addConfigEntry(options, 'session.force_spinning_stop', '1'))
      const handle: [Pointer] = [0n]
      await offThread(ort.createSession, environment, file, options, handle)
      return new Session(handle[0])
    } finally {
      ort.releaseSessionOptions(options)
    }
  }

  /** The declared shape of an input; free dimensions are −1. */
  inputShape(name: string): number[] {
    const info = get(ort.inputTypeInfo, this.#handle, this.inputs.indexOf(name))
    const dimensions = dimensionsOf(get(ort.tensorInfo, info))
    ort.releaseTypeInfo(info)
    return dimensions
  }

  /** The caller releases the results. Aborting stops the run at its next operator. */
  async run(feeds: Tensors, wanted: string[], signal: AbortSignal): Promise<Tensor[]> {
    signal.throwIfAborted()
    const options = get(ort.createRunOptions)
    const terminate = (): void => check(ort.terminate(options))
    const results = wanted.map(() => 0n)
    signal.addEventListener('abort', terminate)
    try {
      await offThread(ort.run, this.#handle, options, ...this.#arguments(feeds, wanted), results)
      return results.map((handle) => new Tensor(handle))
    } catch (error) {
      throw signal.aborted ? signal.reason : error
    } finally {
      signal.removeEventListener('abort', terminate)
      ort.releaseRunOptions(options)
    }
  }

  /** For a model with one output. Releases the feeds. */
  async floats(feeds: Tensors, signal: AbortSignal): Promise<Float32Array> {
    const tensors = Object.values(feeds)
    try {
      tensors.push(...(await this.run(feeds, this.outputs, signal)))
      return tensors.at(-1)!.floats()
    } finally {
      for (const tensor of tensors) tensor.release()
    }
  }

  /** For models so small that changing threads would cost more than the run. */
  runNow(feeds: Tensors, wanted: string[]): Tensor[] {
    const results = wanted.map(() => 0n)
    check(ort.run(this.#handle, null, ...this.#arguments(feeds, wanted), results))
    return results.map((handle) => new Tensor(handle))
  }

  release(): void {
    ort.releaseSession(this.#handle)
  }

  #arguments(feeds: Tensors, wanted: string[]): unknown[] {
    const values = this.inputs.map((name) => {
      if (!feeds[name]) throw new Error(`The model wants an input named ${name}, which this engine does not know.`)
      return feeds[name].handle
    })
    return [this.inputs, values, values.length, wanted, wanted.length]
  }
}
