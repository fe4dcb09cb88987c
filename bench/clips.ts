import { readdirSync, readFileSync } from 'node:fs'
import path from 'node:path'
import { samplesOf } from '../e2e/audio.ts'
import { spokenBy } from '../e2e/speech.ts'
import { FRAME } from '../native/recognition/recogniser.ts'
import { joined, levelOf, slices } from '../native/samples.ts'

export interface Clip {
  /** Its speaker, a hyphen, and anything. */
  id: string
  file: string
  text: string
  samples: Float32Array
}

const VOICES = ['af_bella', 'am_michael', 'bf_emma', 'bm_george']
const TEXTS = [
  'Could you send me the figures for last month before we meet on Thursday afternoon?',
  'The train was late again, so I walked along the river and reached the office just after lunch.',
  'Please remind me to call the garage about the brakes.',
  'We have looked at both offers, and although the second is cheaper, the first would be ready a good deal sooner.',
  'Tell the builders that the side gate will be open, and that the dog is louder than she is dangerous.',
  'I read your draft twice. The middle chapter is the best thing in it, but the ending comes too fast.',
  'Nobody has seen the spare key since the weekend.',
  'If the weather holds we will paint the fence on Saturday, and if it does not we will clear out the attic instead.',
  'The printer on the second floor has run out of paper again, and the cupboard is locked.',
  'Thank you for coming at such short notice. I know that it was not an easy journey for you.',
  'My sister wants to know whether the children eat fish, and what time they usually go to bed.',
  'The bridge is closed until the spring, which means that every delivery has to go round by the old quarry road.',
]

/** A folder of audio files, with a `transcripts.tsv` of each one's name and text. Without one, Kokoro speaks. */
export function readClips(folder: string | undefined): Clip[] {
  const clip = (id: string, text: string, file: string): Clip => ({ id, text, file, samples: samplesOf(file) })
  if (!folder)
    return VOICES.flatMap((voice, turn) =>
      TEXTS.filter((_, index) => index % 2 === turn % 2).map((text, index) =>
        clip(`${voice}-${index}`, text, spokenBy(voice, text)),
      ),
    )
  const root = path.resolve(process.env.INIT_CWD ?? '', folder)
  const files = new Map(readdirSync(root).map((name) => [path.parse(name).name, path.join(root, name)]))
  return readFileSync(path.join(root, 'transcripts.tsv'), 'utf8')
    .split(/\r?\n/)
    .map((line) => line.split('\t'))
    .flatMap(([id = '', text = '']) => (files.has(id) ? [clip(id, text, files.get(id)!)] : []))
}

/** With the same rumbling hiss each time, 15 dB below the speech. */
export function withNoise(samples: Float32Array, level = levelOf(samples)): Float32Array {
  let [seed, low] = [1, 0]
  const noise = samples.map(() => (low = 0.9 * low + (seed = (seed * 48_271) % 0x7fffffff) / 0x7fffffff - 0.5))
  const gain = (level / levelOf(noise)) * 10 ** (-15 / 20)
  return samples.map((sample, at) => sample + gain * noise[at]!)
}

/** Every quiet stretch is cut to two frames, which is no longer than a closed mouth inside a word. */
export function withoutPauses(samples: Float32Array): Float32Array {
  const frames = slices(samples, FRAME)
  const levels = frames.map(levelOf)
  const floor = Math.max(...levels) / 20
  return joined(frames.filter((_, at) => levels.slice(Math.max(0, at - 1), at + 2).some((level) => level > floor)))
}
