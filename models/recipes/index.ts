import { readdir, rename } from 'node:fs/promises'
import path from 'node:path'
import { prepareKokoro } from './kokoro.ts'
import { prepareMoonshine } from './moonshine.ts'
import { preparePiper, prepareWholePiper } from './piper.ts'
import { prepareSilero } from './silero.ts'
import { prepareSpeakerEncoder } from './speaker-encoder.ts'
import { prepareWhisper } from './whisper.ts'

/** Each reads the unpacked files in `raw` and writes what its engine loads to `ready`. */
export const RECIPES: Record<string, (raw: string, ready: string) => Promise<void>> = {
  moonshine: prepareMoonshine,
  whisper: prepareWhisper,
  silero: prepareSilero,
  piper: preparePiper,
  wholePiper: prepareWholePiper,
  kokoro: prepareKokoro,
  speakerEncoder: prepareSpeakerEncoder,
  async single(raw, ready) {
    const [name = ''] = await readdir(raw)
    await rename(path.join(raw, name), path.join(ready, `model${path.extname(name)}`))
  },
}
