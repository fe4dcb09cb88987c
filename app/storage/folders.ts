import path from 'node:path'
import envPaths from 'env-paths'

export interface Folders {
  data: string
  models: string
}

export function findFolders(data?: string): Folders {
  const usual = envPaths('antiphon', { suffix: '' })
  return {
    data: path.resolve(data || process.env.ANTIPHON_DATA_DIR || usual.data),
    models: path.resolve(process.env.ANTIPHON_MODELS_DIR || path.join(usual.cache, 'models')),
  }
}
