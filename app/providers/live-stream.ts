import { text } from 'node:stream/consumers'
import { WebSocket } from 'ws'
import { SAMPLE_RATE } from '../../native/recognition/recogniser.ts'
import { slices } from '../../native/samples.ts'
import { waiting } from '../events.ts'
import { toPcm } from '../storage/wav.ts'
import type { Heard, LiveProtocol } from './adapter.ts'
import { asFault, Fault, faultOf } from './faults.ts'

/** Both providers hang up after about ten silent seconds. */
const KEEP_ALIVE_MS = 3000
const PACKET_SAMPLES = SAMPLE_RATE / 5

/** One phrase over one WebSocket. Whoever feeds it keeps the audio, so a new one can take over from a broken one. */
export class LiveStream {
  soFar: Heard = { text: '' }
  /** In samples. */
  sent = 0
  fault: Fault | undefined
  readonly #socket: WebSocket
  readonly #protocol: LiveProtocol
  readonly #beat: NodeJS.Timeout
  #isOver = false
  #wasUsed = false
  #onChange = (): void => {}

  constructor(protocol: LiveProtocol, key: string) {
    this.#protocol = protocol
    this.#beat = setInterval(() => this.#keepAlive(), KEEP_ALIVE_MS).unref()
    this.#socket = new WebSocket(protocol.url, { headers: protocol.headers, maxPayload: 16e6 })
      .on('open', () => {
        if (protocol.opening) this.#socket.send(protocol.opening)
        this.#onChange()
      })
      .on('message', (message: Buffer) => this.#read(message))
      .on('error', (error) => this.#fail(asFault(error)))
      .on('close', (code, reason) => this.#fail(new Fault('down', `${code} ${reason.toString()}`.trim())))
      .on('unexpected-response', (_, response) => {
        const refuse = (body: string): void =>
          this.#fail(faultOf(response.statusCode!, body, key, response.headers['retry-after']))
        text(response).then(refuse, () => refuse(''))
      })
  }

  opened(signal: AbortSignal): Promise<void> {
    return this.#until(() => this.#socket.readyState === WebSocket.OPEN, signal)
  }

  /** Sends the part of the phrase that is new. */
  extend(phrase: Float32Array): void {
    for (const packet of slices(phrase.subarray(this.sent), PACKET_SAMPLES))
      this.#socket.send(this.#protocol.audio(new Uint8Array(toPcm(packet).buffer)))
    this.sent = phrase.length
    this.#wasUsed = true
  }

  async finish(signal: AbortSignal, alive: () => void): Promise<Heard> {
    clearInterval(this.#beat)
    this.#socket.send(this.#protocol.closing())
    await this.#until(() => (alive(), this.#isOver), signal)
    return this.soFar
  }

  close(): void {
    clearInterval(this.#beat)
    this.#socket.terminate()
  }

  #keepAlive(): void {
    if (!this.#wasUsed && this.#socket.readyState === WebSocket.OPEN) this.#socket.send(this.#protocol.keepAlive())
    this.#wasUsed = false
  }

  #read(message: Buffer): void {
    try {
      const { heard, isLast } = this.#protocol.read(message)
      this.soFar = heard
      this.#isOver ||= isLast
      this.#onChange()
    } catch (error) {
      this.#fail(asFault(error))
    }
  }

  #fail(fault: Fault): void {
    if (!this.#isOver) this.fault ??= fault
    this.close()
    this.#onChange()
  }

  async #until(isSo: () => boolean, signal: AbortSignal): Promise<void> {
    while (!signal.aborted && !this.fault && !isSo()) await waiting(signal, (go) => (this.#onChange = go))
    signal.throwIfAborted()
    if (this.fault) throw this.fault
  }
}
