// Writes how each Kokoro preset sounds to the speaker encoder. Measuring that takes minutes, which a
// user's first sound-alike should not wait for. Run it again when either model changes.
import { writeFileSync } from 'node:fs'
import path from 'node:path'
import { findFolders } from '../app/storage/folders.ts'
import { KOKORO, PRONUNCIATION, SPEAKER_ENCODER, VOICE_MODELS } from '../models/voice-catalog.ts'
import { openKokoro } from '../native/speech/kokoro.ts'
import { openSpeakerEncoder } from '../native/speech/speaker-encoder.ts'
import { blendOf } from '../native/speech/voice.ts'

const text = 'A huge yellow moon rose above the quiet harbour, just as the fishing boats were turning for home.'
const folder = (id: string): string => path.join(findFolders().models, id)
const { signal } = new AbortController()
const speak = await openKokoro({
  engine: 'kokoro',
  folder: folder(KOKORO),
  pronunciation: folder(`${PRONUNCIATION}/espeak-ng-data`),
})
const encoder = await openSpeakerEncoder(folder(SPEAKER_ENCODER))

const embeddings: Record<string, string> = {}
for (const { id } of VOICE_MODELS.find((entry) => entry.id === KOKORO)!.voices!) {
  const speech = await speak({ text, language: 'en-US', speaker: { blend: blendOf({ [id]: 1 }) } }, signal)
  const embedding = await encoder.embed(await encoder.spectrogram(speech, signal), signal)
  embeddings[id] = Buffer.from(embedding.map((value) => Math.round((255 * value) / Math.max(...embedding)))).toString(
    'base64',
  )
}
writeFileSync(
  new URL('../native/speech/preset-embeddings.json', import.meta.url),
  `${JSON.stringify(embeddings, null, 2)}\n`,
)
