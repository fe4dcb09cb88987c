import { fileURLToPath } from 'node:url'
import type { CatalogEntry, Progress } from '../../models/entry.ts'
import { importFolder, pull } from '../../models/install.ts'
import { BUNDLED, inspect } from '../../models/installed.ts'
import { convertPiper } from '../../models/recipes/piper.ts'
import type { Job } from '../../native/process/protocol.ts'
import { serve } from '../../native/process/serve.ts'
import { describe } from '../contract/errors.ts'
import { sparing } from '../events.ts'

const service = {
  convertPiper: ({ weights, config, folder }: { weights: string; config: string; folder: string }): Promise<string> =>
    convertPiper(weights, config, folder),

  /** In a process of its own, since preparing a model takes seconds of CPU and a gigabyte. */
  async install(
    { root, entry, folder }: { root: string; entry: CatalogEntry; folder?: string },
    { signal, emit }: Job<Progress>,
  ): Promise<void> {
    const onProgress = sparing(emit)
    const bundled = fileURLToPath(new URL(`../../${BUNDLED}/${entry.id}`, import.meta.url))
    const from = folder ?? (inspect(bundled) && bundled)
    await (
      from ? importFolder(root, entry, from, { signal, onProgress }) : pull(root, entry, { signal, onProgress })
    ).catch((error: unknown) => {
      throw new Error(describe(error))
    })
  },
}

export type InstallerService = typeof service
serve(service)
