import { writeWav } from '../app/storage/wav.ts'
import { Product } from '../e2e/product.ts'
import { SAMPLE_RATE } from '../native/recognition/recogniser.ts'
import { readClips } from './clips.ts'
import { judge, timed, wordErrorRate } from './figures.ts'
import { fasterWhisper } from './peers.ts'

/** Both are warm, and each is given a file's path. */
export async function run(folder?: string): Promise<void> {
  const [clips, peer, product] = [readClips(folder), await fasterWhisper(), new Product()]
  try {
    const { client } = await product.host()
    const ours = async (path: string): Promise<string> =>
      (await Array.fromAsync(await client.transcribe({ path }))).at(-1)!.transcript!.text
    const race = async (label: string, files: { file: string; text: string }[]): Promise<void> => {
      const sides = [ours, peer.ask].map((hear) => ({ hear, ms: 0, texts: [] as string[] }))
      for (const { file } of files) {
        for (const side of sides) {
          const { ms, value } = await timed(() => side.hear(file))
          side.ms += ms
          side.texts.push(value)
        }
      }
      const [own = 0, other = 0] = sides.map(({ texts }) =>
        wordErrorRate(
          files.map(({ text }) => text),
          texts,
        ),
      )
      judge(
        `${label}, × ${Math.round(sides[1]!.ms)} ms for faster-whisper`,
        sides[0]!.ms / sides[1]!.ms,
        'at most',
        0.7,
      )
      judge(`${label}, WER (faster-whisper's is ${other.toFixed(1)})`, own, 'at most', 8)
    }
    const file = product.file('joined.wav')
    await writeWav(
      file,
      clips.map(({ samples }) => samples),
      SAMPLE_RATE,
    )
    await Promise.all([ours(clips[0]!.file), peer.ask(clips[0]!.file)])
    await race('Clip by clip', clips)
    await race('Joined into one file', [{ file, text: clips.map(({ text }) => text).join(' ') }])
  } finally {
    peer.close()
    await product.stop()
  }
}
