import * as z from 'zod'
import { KOKORO } from '../../../models/voice-catalog.ts'
import { badRequest, notFound } from '../../contract/errors.ts'
import { t } from '../../contract/messages.ts'
import { AbsolutePath, type Model } from '../../contract/schemas.ts'
import type { Core } from '../../core.ts'
import { streamOf, waiting } from '../../events.ts'
import type { Call, Routes } from '../../server/call.ts'
import { withoutPaths } from '../../server/failures.ts'
import { eventStream, frame } from '../../server/responses.ts'
import { now, stamp } from './extras.ts'

const CLONERS = [
  'qwen-tts-1.7B',
  'qwen-tts-0.6B',
  'luxtts',
  'chatterbox-tts',
  'chatterbox-turbo',
  'tada-1b',
  'tada-3b-ml',
]
const STAND_INS = new Map(
  Object.entries({
    'qwen-custom-voice-1.7B': KOKORO,
    'qwen-custom-voice-0.6B': KOKORO,
    'whisper-medium': 'whisper-turbo',
    'whisper-large': 'whisper-turbo',
  }),
)
const SHARED = [KOKORO, 'whisper-base', 'whisper-small', 'whisper-turbo', 'qwen3-0.6b', 'qwen3-1.7b', 'qwen3-4b']
const NAMES = [...CLONERS, ...STAND_INS.keys(), ...SHARED]
type Progress = { status: string; [field: string]: unknown }

const Named = z.object({ model_name: z.string() })

/** Our nearest to one of Voicebox's. Without a cloning model, Kokoro makes sound-alikes. */
export function modelIdOf({ models }: Core, name: string): string {
  if (!NAMES.includes(name)) throw badRequest(t('models.unknown', { id: name, known: NAMES.join(', ') }))
  return CLONERS.includes(name)
    ? (models.list().find(({ kind, installed }) => kind === 'cloner' && installed)?.id ?? KOKORO)
    : (STAND_INS.get(name) ?? name)
}

function engineOf({ engines }: Core, { kind }: Model): Core['engines']['voice' | 'whisper' | 'language'] {
  return kind === 'recogniser' ? engines.whisper : kind === 'language' ? engines.language : engines.voice
}

export function progressOf(core: Core, name: string, { progress, installed, bytes, error }: Model): Progress {
  const fraction = progress ? (progress.fraction ?? 0) : Number(installed)
  const status = progress
    ? progress.stage === 'downloading'
      ? 'downloading'
      : 'extracting'
    : installed
      ? 'complete'
      : 'error'
  const cause = status === 'error' ? withoutPaths(error ?? t('voicebox.notDownloading'), core.folders) : null
  return {
    model_name: name,
    current: Math.round(fraction * bytes),
    total: bytes,
    progress: 100 * fraction,
    filename: null,
    timestamp: stamp(now()),
    error: cause,
    status,
  }
}

/** It ends with the work, at once if that is over. */
function following(call: Call, current: () => Progress): Promise<Response> {
  return eventStream(
    call,
    streamOf<string>(call.signal, (emit, stop) =>
      waiting(stop, (go) => {
        const tell = (): void => {
          const state = current()
          emit(frame(state))
          if (state.status === 'complete' || state.status === 'error') go()
        }
        call.core.events.subscribe(({ type }) => type === 'models' && tell(), stop)
        tell()
      }),
    ),
  )
}

const done = { message: t('voicebox.done') }

export const modelRoutes: Routes = {
  'GET /models/status': ({ core }) => ({
    models: NAMES.map((name) => {
      const model = core.models.get(modelIdOf(core, name))
      return {
        model_name: name,
        display_name: model.name,
        hf_repo_id: null,
        downloaded: model.installed,
        downloading: model.progress !== null,
        size_mb: Math.round(model.bytes / 1e6),
        loaded: model.installed && engineOf(core, model).pid !== undefined,
      }
    }),
  }),
  async 'POST /models/download'({ core, json }) {
    // A failure is told by the progress route.
    core.models.pull(modelIdOf(core, (await json(Named)).model_name)).catch(() => {})
    return done
  },
  'POST /models/download/cancel': async ({ core, json }) =>
    core.models.cancel(modelIdOf(core, (await json(Named)).model_name)).then(() => done),
  'GET /models/progress/:name'(call) {
    const [{ core }, name] = [call, call.param('name')]
    const id = modelIdOf(core, name)
    return following(call, () => progressOf(core, name, core.models.get(id)))
  },
  'POST /models/load': ({ core, hold }) => (hold('work'), core.speech.warm(core.voices.find()).then(() => done)),
  'POST /models/unload': ({ core }) => (core.engines.voice.rest(), done),
  'POST /models/:name/unload': ({ core, param }) => (
    engineOf(core, core.models.get(modelIdOf(core, param('name')))).rest(),
    done
  ),
  async 'DELETE /models/:name'({ core, param }) {
    const id = modelIdOf(core, param('name'))
    // A stand-in serves other names too, and is removed only by its own.
    if (id !== param('name') || !core.models.isInstalled(id))
      throw notFound(t('voicebox.notOnDisk', { name: param('name') }))
    await core.models.remove(id)
    return { message: t('voicebox.deleted') }
  },
  'GET /models/cache-dir': ({ core, requireOwner }) => (requireOwner(), { path: core.models.home() }),
  async 'POST /models/migrate'({ core, requireOwner, json }) {
    requireOwner()
    const [{ destination }, source] = [await json(z.object({ destination: AbsolutePath })), core.models.home()]
    core.models.move(destination)
    return { source, destination }
  },
  'GET /models/migrate/progress'(call) {
    call.requireOwner()
    return following(call, () => {
      const { current = 0, total = 0, error, isOver = true } = call.core.models.moving ?? {}
      return {
        model_name: 'migration',
        current,
        total,
        progress: total ? (100 * current) / total : 100,
        filename: null,
        timestamp: stamp(now()),
        error,
        status: error ? 'error' : isOver ? 'complete' : 'downloading',
      }
    })
  },
}
