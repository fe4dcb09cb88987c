import { setLoginCommand } from '../../native/desktop/login.ts'
import { parseChord } from '../contract/chord.ts'
import { DEFAULT_MODES, isBuiltIn, type Mode } from '../contract/dictation-schemas.ts'
import { badRequest } from '../contract/errors.ts'
import { languageCode, sameName } from '../contract/format.ts'
import { t } from '../contract/messages.ts'
import { chordsIn, type Settings } from '../contract/settings.ts'
import type { Core } from '../core.ts'

const tidyChord = <T extends string | null>(chord: T): T => (chord && parseChord(chord).join('+')) as T

function checkedModes({ models, providers, languageModels }: Core, given: Mode[]): Mode[] {
  const missing = DEFAULT_MODES.filter((mode) => isBuiltIn(mode) && !given.some(({ name }) => name === mode.name))
  return [...missing, ...given].map((mode, index, all) => {
    if (all.findIndex(({ name }) => sameName(name, mode.name)) < index)
      throw badRequest(t('modes.twice', { name: mode.name }))
    if (isBuiltIn(mode) && mode.prompt) throw badRequest(t('modes.builtIn', { name: mode.name }))
    return {
      ...mode,
      hotkey: tidyChord(mode.hotkey),
      recogniser:
        mode.recogniser &&
        (providers.named(mode.recogniser, 'recognition')?.stored ?? models.entry(mode.recogniser, 'recogniser')).id,
      languageModel: mode.languageModel && languageModels.idOf(mode.languageModel),
    }
  })
}

/** Checks changes against each other and against what exists, and makes all of them or none. */
export async function changeSettings(core: Core, given: Partial<Settings>): Promise<Settings> {
  const { models, voices, settings } = core
  const next = {
    ...settings.current,
    ...Object.fromEntries(Object.entries(given).filter(([, value]) => value !== undefined)),
  }
  const modes = checkedModes(core, next.modes)
  /** A mode that has been removed gives way; one that never existed is a mistake. */
  const modeNamed = (name: string): string | null => {
    const found = modes.find((mode) => sameName(mode.name, name))
    if (found || settings.current.modes.some((mode) => mode.name === name)) return found?.name ?? null
    throw badRequest(t('modes.unknown', { name, known: modes.map((mode) => mode.name).join(', ') }))
  }
  // Choosing a language picks a model that knows it, and choosing a model that does not lets the language go.
  const { id, languages } = models.entry(next.recogniser, 'recogniser')
  const isKnown = languages.includes(languageCode(next.language) ?? languages[0]!)
  const recogniser = given.language && !isKnown ? core.recognisers.pickOwn({ language: given.language }).id : id
  const checked: Settings = {
    ...next,
    language: isKnown || given.language ? next.language : null,
    modes,
    mode: modeNamed(next.mode) ?? 'clean',
    profiles: next.profiles.map((profile) => ({ ...profile, mode: profile.mode && modeNamed(profile.mode) })),
    hotkey: tidyChord(next.hotkey),
    againHotkey: tidyChord(next.againHotkey),
    muteHotkey: tidyChord(next.muteHotkey),
    voice: given.voice ? voices.find(given.voice).id : next.voice,
    recogniser,
    finalRecogniser:
      next.finalRecogniser &&
      core.recognisers.pickOwn({ model: next.finalRecogniser, language: given.finalRecogniser ? next.language : null })
        .id,
    languageModel: next.languageModel && core.languageModels.idOf(next.languageModel),
  }
  const chords = [...chordsIn(checked), ...core.pipelines.fedBy('hotkey').map(({ source }) => source.chord)]
  const taken = chords.find((chord, index) => chord && chords.indexOf(chord) < index)
  if (taken) throw badRequest(t('settings.hotkeyTaken', { chord: taken }))

  const changes = Object.entries(checked).filter(
    ([key, value]) => JSON.stringify(value) !== JSON.stringify(settings.current[key as keyof Settings]),
  )
  if (given.startAtLogin !== undefined) await setLoginCommand(given.startAtLogin ? core.command : null)
  core.pipelines.followModes(settings.current.modes, modes)
  return settings.update(Object.fromEntries(changes))
}
