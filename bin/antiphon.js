#!/usr/bin/env node
import { existsSync } from 'node:fs'
import { fileURLToPath } from 'node:url'
import { runOnModernNode } from './modern-node.js'

const entry = fileURLToPath(new URL('../dist/cli/index.js', import.meta.url))
if (existsSync(entry)) await runOnModernNode(entry)
else {
  console.error('antiphon: Antiphon is not built yet. Run "npm run setup" in its folder.')
  process.exitCode = 1
}
