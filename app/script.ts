/** What a script can hear of. */
export interface ChannelEvents {
  speechStart: void
  /** The words so far, which may still change. */
  partial: string
  /** A whole turn, spoken or typed. */
  final: string
  speechEnd: void
  data: unknown
  close: void
}

/** One person's connection to a script, whatever carries it. */
export interface Channel {
  /** Returns the way to stop listening. A listener that fails is logged, and the rest go on. */
  on<Name extends keyof ChannelEvents>(name: Name, listener: (value: ChannelEvents[Name]) => unknown): () => void
  audio: {
    /** Speaks after whatever is on its queue, and resolves to the words that were heard. Queues take turns on the line. */
    say(text: string | AsyncIterable<string>, options?: { queue?: string; voice?: string }): Promise<string>
    /** Stops and empties one queue, or all. */
    stop(queue?: string): void
  }
  llm: {
    stream(
      prompt: string,
      options?: {
        system?: string
        history?: { role: 'user' | 'assistant'; text: string }[]
        maxTokens?: number
        signal?: AbortSignal
      },
    ): AsyncIterable<string>
  }
  /** To the other end, as JSON. */
  send(data: unknown): void
  /** As if the person had said it. */
  input(text: string): void
  close(): void
}

export interface ScriptArguments {
  channel: Channel
  logger: Pick<Console, 'debug' | 'info' | 'warn' | 'error'>
  /** `args` are the words after the script's name, and `query` is that of a WebSocket's address. */
  context: { sessionId: string; transport: string; args: string[]; query: Record<string, string> }
}

export type Script = (given: ScriptArguments) => unknown

/** The default export of a file for `antiphon agent run`. It is called once for each connection, which lasts until either end closes it. */
export function defineScript(script: Script): Script {
  return script
}
