import path from 'node:path'
import { defineConfig } from 'vitest/config'

export default defineConfig({
  resolve: { alias: { 'ort-schema': path.resolve('node_modules/onnxruntime-web/lib/onnxjs/ort-schema') } },
  test: { include: ['{app,bench,models,native,renderer}/**/*.test.ts'], testTimeout: 60_000, maxWorkers: '100%' },
})
