import { Session } from '../onnx/session.ts'
import { Tensor } from '../onnx/tensor.ts'
import { FRAME, SAMPLE_RATE } from './recogniser.ts'

const CONTEXT = 64

/** What the detector remembers between calls. The caller keeps it, so a restart loses nothing. */
export interface VoiceMemory {
  states: Float32Array[]
  context: Float32Array
}

export type VoiceDetector = (
  samples: Float32Array,
  memory?: VoiceMemory,
) => { probabilities: number[]; memory: VoiceMemory }

/** Gives the probability of a voice in each whole frame. Version 5 has one state; version 4 has two. */
export async function openSilero(file: string): Promise<VoiceDetector> {
  const session = await Session.open(file, 1)
  const isVersion5 = session.inputs.includes('state')
  const stateNames = isVersion5 ? ['state'] : ['h', 'c']
  const stateShape = [2, 1, isVersion5 ? 128 : 64]
  const contextLength = isVersion5 ? CONTEXT : 0
  const sr = Tensor.of(BigInt64Array.of(BigInt(SAMPLE_RATE)), [])

  return (samples, memory) => {
    const window = new Float32Array(contextLength + FRAME)
    if (memory) window.set(memory.context, FRAME)
    let states = stateNames.map((_, i) =>
      Tensor.of(memory?.states[i] ?? new Float32Array(2 * stateShape[2]!), stateShape),
    )
    const probabilities: number[] = []
    for (let start = 0; start + FRAME <= samples.length; start += FRAME) {
      window.copyWithin(0, FRAME).set(samples.subarray(start, start + FRAME), contextLength)
      const input = Tensor.of(window, [1, window.length])
      const feeds = {
        [session.inputs[0]!]: input,
        sr,
        ...Object.fromEntries(stateNames.map((name, i) => [name, states[i]!])),
      }
      const [probability, ...next] = session.runNow(feeds, session.outputs)
      probabilities.push(probability!.floats(0, 1)[0]!)
      for (const tensor of [input, probability!, ...states]) tensor.release()
      states = next
    }
    const kept = { states: states.map((state) => state.floats()), context: window.slice(FRAME) }
    for (const state of states) state.release()
    return { probabilities, memory: kept }
  }
}
