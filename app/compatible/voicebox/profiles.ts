import { KOKORO } from '../../../models/voice-catalog.ts'
import { badRequest, conflict, notFound } from '../../contract/errors.ts'
import { sameName } from '../../contract/format.ts'
import { t } from '../../contract/messages.ts'
import type { StoredVoice, Voice } from '../../contract/speech-schemas.ts'
import type { Core } from '../../core.ts'
import { mixed } from '../../voices/making.ts'
import { newVoice } from '../../voices/voices.ts'
import { allExtras, eraseExtra, extraOf, idOf, now, setExtra, stamp, uuidOf, type Extra } from './extras.ts'
import { chainJson } from './fields.ts'

/** Qwen's preset voices, each with the Kokoro voice that is nearest in gender and language. */
export const QWEN_VOICES: Record<string, string> = {
  Vivian: 'zf_xiaoxiao',
  Serena: 'zf_xiaoyi',
  Uncle_Fu: 'zm_yunyang',
  Dylan: 'zm_yunxi',
  Eric: 'zm_yunjian',
  Ryan: 'am_michael',
  Aiden: 'am_puck',
  Ono_Anna: 'jf_alpha',
  Sohee: 'af_sarah',
}

export interface Profile {
  id: string
  voice: StoredVoice
  extra: Extra<'profile'>
}

export interface NewProfile extends Pick<
  Extra<'profile'>,
  'preset_engine' | 'preset_voice_id' | 'design_prompt' | 'default_engine' | 'created_at' | 'updated_at'
> {
  name: string
  description?: string | null
  personality?: string | null
  language: string
  voice_type: string
}

/** The user's own, newest first, and then the presets that are installed. */
export function listProfiles(core: Core): Profile[] {
  const extras = allExtras(core, 'profile')
  const voices = core.voices.list().filter(({ kind, installed }) => installed || kind !== 'preset')
  const all = [
    ...extras.flatMap((extra) => (extra.draft ? [{ id: extra.id, voice: extra.draft, extra }] : [])),
    ...voices.map((voice) => ({
      id: voice.id,
      voice,
      extra: extras.find(({ id }) => id === voice.id) ?? ({} as Profile['extra']),
    })),
  ]
  const made = ({ extra }: Profile): string => extra.created_at ?? ''
  return all.sort((a, b) => made(b).localeCompare(made(a)))
}

export function profileOf(core: Core, given: string, { byName = false } = {}): Profile {
  const all = listProfiles(core)
  const found =
    all.find(({ id }) => id === idOf(given)) ?? all.find(({ voice }) => byName && sameName(voice.name, given))
  if (!found) throw notFound(t('voices.unknown', { id: given }))
  return found
}

export function speakable(core: Core, { id, voice, extra }: Profile): Voice {
  if (extra.draft) throw badRequest(t('voicebox.noSamples', { name: voice.name }))
  return core.voices.find(id)
}

/** Clients send "en" whenever they have not thought about it. */
export const languageFor = ({ languages }: StoredVoice, given: string | null | undefined): string | undefined =>
  given === 'en' && !languages.some((each) => each.startsWith('en')) ? undefined : (given ?? undefined)

/** All that Kokoro speaks, with the wanted one first. */
export function kokoroLanguages({ models }: Core, first: string): string[] {
  const all = [...new Set(models.entry(KOKORO).voices!.flatMap(({ languages }) => languages))]
  return [...new Set([...all.filter((each) => each.startsWith(first)), ...all])]
}

function isNameTaken(core: Core, name: string, except?: string): boolean {
  return (
    core.voices.isTaken(name, except) ||
    listProfiles(core).some(({ id, voice, extra }) => id !== except && extra.draft && sameName(voice.name, name))
  )
}

export function unusedName(core: Core, name: string): string {
  let free = name
  for (let copy = 1; isNameTaken(core, free); copy++) free = `${name.slice(0, 90)} (${copy})`
  return free
}

export function addProfile(core: Core, id: string, { name, description, personality, ...extra }: NewProfile): Profile {
  const { voice_type: type, preset_engine: engine, preset_voice_id: preset, language } = extra
  if (isNameTaken(core, name, id)) throw conflict(t('voices.nameTaken', { name }))
  const isSound =
    type === 'preset' ? engine && preset : !engine && !preset && (type === 'designed') === Boolean(extra.design_prompt)
  if (!isSound) throw badRequest(t('voicebox.typeRule'))
  const source =
    engine === 'kokoro'
      ? preset
      : engine === 'qwen_custom_voice' && Object.hasOwn(QWEN_VOICES, preset!)
        ? QWEN_VOICES[preset!]
        : undefined
  if (type === 'preset' && !core.models.entry(KOKORO).voices!.some((voice) => voice.id === source))
    throw badRequest(t('voices.unknown', { id: `${engine} ${preset}` }))
  const profile = { description: description ?? '', personality: personality ?? '' }
  const draft = source ? null : newVoice({ ...profile, name, kind: 'soundalike', model: KOKORO, languages: [language] })
  if (source) {
    const voice = mixed(core, { weights: { [source]: 1 } }, name)
    core.voices.add(id, {
      ...voice,
      ...profile,
      languages: [...new Set([...voice.languages, ...kokoroLanguages(core, language)])],
    })
  }
  setExtra(core, 'profile', id, {
    ...extra,
    draft,
    default_engine: engine ?? extra.default_engine,
    created_at: extra.created_at ?? now(),
    updated_at: extra.updated_at ?? now(),
  })
  return profileOf(core, id)
}

export function changeProfile(
  core: Core,
  id: string,
  voice: Partial<StoredVoice>,
  extra: Extra<'profile'> = {},
): Profile {
  const { draft } = extraOf(core, 'profile', id)
  if (voice.name !== undefined && isNameTaken(core, voice.name, id))
    throw conflict(t('voices.nameTaken', { name: voice.name }))
  if (!draft) core.voices.update(id, voice)
  setExtra(core, 'profile', id, { updated_at: now(), ...extra, draft: draft && { ...draft, ...voice } })
  return profileOf(core, id)
}

/** Its generations stay in the history. */
export function deleteProfile(core: Core, { id, extra }: Profile): void {
  if (!extra.draft) return core.voices.rows.delete(core.voices.own(id).id)
  core.voices.eraseFiles(id)
  eraseExtra(core, 'profile', id)
}

export function profileJson(core: Core, { id, voice, extra }: Profile): object {
  const isPreset = voice.kind === 'preset'
  return {
    id: uuidOf(core, id),
    name: voice.name,
    description: voice.description || null,
    language: extra.language ?? voice.languages[0]!.split('-')[0],
    avatar_path: voice.avatar && `profiles/${id}/avatar.${/\/(\w+)/.exec(voice.avatar)![1]}`,
    effects_chain: chainJson(voice.effects),
    voice_type: extra.voice_type ?? (voice.sample ? 'cloned' : 'preset'),
    preset_engine: extra.preset_engine ?? (isPreset ? voice.model : null),
    preset_voice_id: extra.preset_voice_id ?? (isPreset ? id : null),
    design_prompt: extra.design_prompt ?? null,
    default_engine: extra.default_engine ?? null,
    personality: voice.personality || null,
    generation_count: core.generations.rows.count('voice = ?', id),
    sample_count: extra.samples?.length ?? Number(voice.sample !== null),
    created_at: stamp(extra.created_at),
    updated_at: stamp(extra.updated_at ?? extra.created_at),
  }
}
