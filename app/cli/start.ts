import { enableCompileCache } from 'node:module'
import path from 'node:path'
import envPaths from 'env-paths'

// It serves only what is loaded after it.
enableCompileCache(path.join(envPaths('antiphon', { suffix: '' }).cache, 'code'))
await import('./index.ts')
