import { existsSync } from 'node:fs'
import { mkdir, readFile, stat, writeFile } from 'node:fs/promises'
import path from 'node:path'
import { unzipSync, zipSync } from 'fflate'
import * as z from 'zod'
import { KOKORO } from '../../models/voice-catalog.ts'
import { VOICE_RATE } from '../../native/speech/voice.ts'
import { badRequest, describe, forbidden } from '../contract/errors.ts'
import { t } from '../contract/messages.ts'
import { LONGEST_SAMPLE_SECONDS, StoredVoice, type Voice } from '../contract/speech-schemas.ts'
import type { Core } from '../core.ts'
import { writeWhole } from '../storage/files.ts'
import { newId } from '../storage/shelf.ts'
import { previewOf } from './previews.ts'
import { newVoice } from './voices.ts'

const FORMAT = 1
const MANIFEST = 'voice.json'
const MAX_MEGABYTES = 300
const MAX_SAMPLE_BYTES = 2 * VOICE_RATE * (LONGEST_SAMPLE_SECONDS + 2)

/** The members of a voice's archive, and where each is kept. No other name is ever unpacked. */
function filesOf({ voices }: Core, id: string, { kind, sample }: StoredVoice): [string, string][] {
  if (kind === 'piper') return ['model.onnx', 'tokens.txt'].map((name) => [name, path.join(voices.folder(id), name)])
  return sample ? [['sample.wav', voices.sampleFile(id)]] : []
}

export async function exportVoice(core: Core, voice: Voice, file: string): Promise<void> {
  if (voice.remote) throw badRequest(t('providers.voiceStays', { name: voice.name }))
  const members: Record<string, Uint8Array> = {
    [MANIFEST]: Buffer.from(JSON.stringify({ format: FORMAT, voice: StoredVoice.parse({ ...voice, output: null }) })),
  }
  for (const [name, source] of filesOf(core, voice.id, voice)) members[name] = await readFile(source)
  await writeWhole(file, (temporary) => writeFile(temporary, zipSync(members, { level: 0 })))
}

function isUsable(core: Core, { kind, model, remote, blend, sample }: StoredVoice): boolean {
  if (remote) return false
  const presets = new Set(core.models.entry(KOKORO).voices!.map(({ id }) => id))
  // A model is a program, and all the members' speech passes through one process.
  if (kind === 'piper') return model === null && !core.account
  if (kind === 'clone') return sample !== null && core.models.entry(model ?? '').kind === 'cloner'
  return (
    kind !== 'preset' &&
    model === KOKORO &&
    blend !== null &&
    Object.keys({ ...blend.timbre, ...blend.prosody }).every((id) => presets.has(id))
  )
}

async function unpackVoice(core: Core, id: string, file: string): Promise<StoredVoice> {
  if ((await stat(file)).size > MAX_MEGABYTES * 1e6)
    throw badRequest(t('voices.tooLarge', { megabytes: MAX_MEGABYTES }))
  const archive = await readFile(file)
  const member = (wanted: string): Buffer => {
    const found = unzipSync(archive, {
      filter: ({ name, originalSize }) => name === wanted && originalSize <= MAX_MEGABYTES * 1e6,
    })[wanted]!
    return Buffer.from(found.buffer, found.byteOffset, found.byteLength)
  }
  const contents = new Map<string, Buffer>()
  let voice: StoredVoice
  try {
    const manifest = z.object({ format: z.number(), voice: z.unknown() }).parse(JSON.parse(member(MANIFEST).toString()))
    if (manifest.format > FORMAT) throw new RangeError('newer')
    voice = StoredVoice.parse(manifest.voice)
    for (const [name, target] of filesOf(core, id, voice)) contents.set(target, member(name))
    const sample = contents.get(core.voices.sampleFile(id))
    const isOurWav =
      !sample ||
      (sample.length <= MAX_SAMPLE_BYTES &&
        sample.readUInt32LE(24) === VOICE_RATE &&
        sample.readUInt32LE(40) === sample.length - 44)
    if (!isOurWav || !isUsable(core, voice)) throw new Error('unusable')
  } catch (error) {
    throw badRequest(t((error as Error).message === 'newer' ? 'voices.newerFile' : 'voices.badFile'))
  }
  for (const [target, bytes] of contents) await writeWhole(target, (temporary) => writeFile(temporary, bytes))
  return voice
}

async function convertPiper(
  core: Core,
  id: string,
  weights: string,
  config: string,
  speaker = 0,
): Promise<StoredVoice> {
  if (!existsSync(config)) throw badRequest(t('voices.needsConfig', { config: path.basename(config) }))
  const folder = core.voices.folder(id)
  await mkdir(folder)
  const espeak = await core.models
    .convertPiper({ weights, config, folder })
    .catch(() => Promise.reject(badRequest(t('voices.badConfig'))))
  const [language = '', region] = espeak.replace(/^cmn.*/, 'zh').split('-')
  const name = path.parse(weights).name.slice(0, 90)
  return newVoice({
    name,
    kind: 'piper',
    model: null,
    speaker,
    languages: [region?.length === 2 ? `${language}-${region.toUpperCase()}` : language],
  })
}

export async function importVoice(
  core: Core,
  input: { path: string; config?: string; name?: string; speaker?: number },
  signal: AbortSignal,
  id = newId(),
): Promise<Voice> {
  const { voices } = core
  await stat(input.path)
  const config = input.config ?? (/\.onnx$/i.test(input.path) ? `${input.path}.json` : undefined)
  if (config && core.account) throw forbidden(t('team.ownersOnly'))
  try {
    const voice = config
      ? await convertPiper(core, id, input.path, config, input.speaker)
      : await unpackVoice(core, id, input.path)
    if (voice.kind === 'piper') {
      await previewOf(core, voices.present(id, voice), signal).catch((error: unknown) =>
        Promise.reject(badRequest(t('voices.badPiper', { cause: describe(error) }))),
      )
    }
    return voices.add(id, { ...voice, name: voices.freeName(input.name ?? voice.name) })
  } catch (error) {
    voices.eraseFiles(id)
    throw error
  }
}
