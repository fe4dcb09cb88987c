import type { CatalogEntry, InstallJob, Progress } from '../../models/entry.ts'
import { importFolder, pull } from '../../models/install.ts'
import { convertPiper } from '../../models/recipes/piper.ts'
import type { Job } from '../../native/process/protocol.ts'
import { serve } from '../../native/process/serve.ts'
import { describe } from '../contract/errors.ts'

const service = {
  convertPiper: ({ weights, config, folder }: { weights: string; config: string; folder: string }): Promise<string> =>
    convertPiper(weights, config, folder),

  /** In a process of its own, since preparing a model takes seconds of CPU and a gigabyte. */
  async install(
    { root, entry, folder }: { root: string; entry: CatalogEntry; folder?: string },
    { signal, emit }: Job<Progress>,
  ): Promise<void> {
    let last = ''
    const onProgress: InstallJob['onProgress'] = (progress) => {
      const step = `${progress.stage} ${progress.fraction?.toFixed(2)}`
      if (step !== last) void emit(progress)
      last = step
    }
    await (
      folder ? importFolder(root, entry, folder, { signal, onProgress }) : pull(root, entry, { signal, onProgress })
    ).catch((error: unknown) => {
      throw new Error(describe(error))
    })
  },
}

export type InstallerService = typeof service
serve(service)
