import { accessSync, constants, existsSync, statfsSync } from 'node:fs'
import { describe } from '../../contract/errors.ts'
import { t } from '../../contract/messages.ts'
import type { Core } from '../../core.ts'
import type { Routes } from '../../server/call.ts'
import { stamp, uuidOf } from './extras.ts'
import { MEGABYTE } from './fields.ts'
import { progressOf } from './models.ts'

const LEAST_FREE_MEGABYTES = 500

export function health({ engines, models, settings }: Core): object {
  const gpu = [...models.backends.values()].find((backend) => backend !== 'CPU') ?? null
  return {
    model_loaded: engines.voice.pid !== undefined,
    model_downloaded: models.isInstalled(settings.current.recogniser),
    model_size: null,
    gpu_available: gpu !== null,
    gpu_type: gpu,
    vram_used_mb: null,
    backend_type: 'antiphon',
    backend_variant: gpu ?? 'cpu',
    supports_rocm: false,
    gpu_compatibility_warning: null,
  }
}

function inspected(path: string): { path: string; exists: boolean; writable: boolean; error: string | null } {
  try {
    accessSync(path, constants.W_OK)
    return { path, exists: true, writable: true, error: null }
  } catch (error) {
    return { path, exists: existsSync(path), writable: false, error: describe(error) }
  }
}

export const systemRoutes: Routes = {
  'GET /health/filesystem'({ core: { folders }, isOwner }) {
    const { bavail, blocks, bsize } = statfsSync(folders.data)
    const [free, total] = [bavail, blocks].map((count) => Math.round((count * bsize) / MEGABYTE))
    const directories = Object.entries(folders).map(([name, path]) => ({
      ...inspected(path),
      ...(!isOwner && { path: name, error: null }),
    }))
    return {
      healthy: free! >= LEAST_FREE_MEGABYTES && directories.every(({ writable }) => writable),
      disk_free_mb: free,
      disk_total_mb: total,
      directories,
    }
  },
  'POST /shutdown'({ core, requireOwner, signal }) {
    requireOwner()
    signal.addEventListener('abort', () => (core.shell ? core.shell.quit() : process.emit('SIGTERM')))
    return { message: t('voicebox.done') }
  },
  'GET /tasks/active': ({ core }) => ({
    downloads: core.models
      .list()
      .flatMap((model) =>
        model.progress || model.error ? [{ ...progressOf(core, model.id, model), started_at: null }] : [],
      ),
    generations: core.generations.rows
      .list({}, "status IN ('queued', 'running')")
      .map(({ id, voice, text, queuedAt }) => ({
        task_id: uuidOf(core, id),
        profile_id: uuidOf(core, voice),
        text_preview: text.slice(0, 50),
        started_at: stamp(queuedAt),
      })),
  }),
  'POST /tasks/clear': ({ core }) => (core.models.forgetErrors(), { message: t('voicebox.done') }),
  // What is cached of voices is in the engine's memory, and never in files.
  'POST /cache/clear': ({ core }) => (core.engines.voice.rest(), { message: t('voicebox.done'), files_deleted: 0 }),
}
