import { statfs } from 'node:fs/promises'
import { hasDisplay, isWayland } from '../../native/desktop/desktop.ts'
import { describe } from '../contract/errors.ts'
import { t } from '../contract/messages.ts'
import type { Check } from '../contract/schemas.ts'
import type { Core } from '../core.ts'

const LOW_DISK_BYTES = 500e6

/** A probe returns what it found, or throws what is wrong and how to mend it. */
type Probe = (core: Core) => Promise<string> | string

function fail(message: string): never {
  throw new Error(message)
}

/** A machine without a desktop can still transcribe and serve, so those probes only warn. */
const PROBES: [name: string, severity: Check['status'], probe: Probe][] = [
  [
    'library',
    'failed',
    ({ database, folders }) => {
      const { quick_check: verdict } = database.prepare('PRAGMA quick_check(1)').get() as { quick_check: string }
      return verdict === 'ok' ? folders.data : fail(t('doctor.libraryDamaged', { verdict }))
    },
  ],
  [
    'disk',
    'warning',
    async ({ folders }) => {
      const { bavail, bsize } = await statfs(folders.data)
      const gigabytes = ((bavail * bsize) / 1e9).toFixed(1)
      return bavail * bsize > LOW_DISK_BYTES
        ? t('doctor.diskFree', { gigabytes })
        : fail(t('doctor.diskLow', { gigabytes }))
    },
  ],
  [
    'models',
    'warning',
    ({ models, folders }) => {
      const missing = models.list().filter(({ id, installed }) => !installed && models.entry(id).starter)
      return missing.length === 0
        ? folders.models
        : fail(t('doctor.modelsMissing', { ids: missing.map(({ id }) => id).join(' ') }))
    },
  ],
  [
    'recogniser',
    'failed',
    async ({ models, settings, recognisers }) => {
      const { id, name, needs } = models.entry(settings.current.recogniser)
      if (![id, ...needs].every((each) => models.isInstalled(each))) fail(t('models.notInstalled', { name, id }))
      await recognisers.warm({ model: id })
      return t('doctor.recogniserRuns', { name })
    },
  ],
  [
    'whisper',
    'warning',
    async ({ engines, models, recognisers }) => {
      const model = models.list().find(({ id, installed }) => installed && models.entry(id).engine === 'whisper')
      await engines.whisper.call('check', undefined)
      return model
        ? t('doctor.whisper', { name: model.name, backend: (await recognisers.backendOf(model.id)) ?? '' })
        : t('doctor.noWhisperModel')
    },
  ],
  ['media', 'failed', async ({ engines }) => `FFmpeg ${await engines.media.call('version', undefined)}`],
  [
    'microphone',
    'warning',
    async ({ microphones, settings }) => {
      const { devices, backend } = await microphones.devices()
      const chosen = settings.current.microphone
      if (devices.length === 0) fail(t('doctor.noMicrophone'))
      if (chosen !== null && !devices.includes(chosen)) fail(t('doctor.microphoneMissing', { device: chosen }))
      return t('doctor.microphones', { devices: devices.join(', '), backend })
    },
  ],
  [
    'language model',
    'warning',
    async ({ languageModels, models, settings }) => {
      const isWanted =
        settings.current.languageModel ?? models.list().some(({ kind, installed }) => kind === 'language' && installed)
      return isWanted ? languageModels.warm().then(() => t('doctor.languageModel')) : t('doctor.noLanguageModel')
    },
  ],
  ['output', 'warning', async ({ playback }) => (await playback.devices()).join(', ') || fail(t('doctor.noOutput'))],
  [
    'keys',
    'warning',
    async ({ engines, settings, warmUp }) => {
      if (!hasDisplay()) fail(t('dictation.noDisplay'))
      const { keys, problem } = warmUp.readiness
      const advice = [await engines.desktop.call('check', undefined), keys === 'failed' ? problem : ''].join(' ').trim()
      if (advice) fail(advice)
      return isWayland() && keys !== 'ready'
        ? t('doctor.wayland')
        : t('doctor.keys', { hotkey: settings.current.hotkey })
    },
  ],
]

export function runChecks(core: Core): Promise<Check[]> {
  return Promise.all(
    PROBES.map(async ([name, severity, probe]): Promise<Check> => {
      try {
        return { name, status: 'ok', detail: await probe(core) }
      } catch (error) {
        return { name, status: severity, detail: describe(error) }
      }
    }),
  )
}
