import os from 'node:os'

const BENCHMARKS: Record<string, () => Promise<{ run: (...args: string[]) => Promise<void> }>> = {
  api: () => import('./api.ts'),
  conversation: () => import('./conversation.ts'),
  dictation: () => import('./dictation.ts'),
  files: () => import('./files.ts'),
  speech: () => import('./speech.ts'),
  stories: () => import('./stories.ts'),
  voices: () => import('./voices.ts'),
  workers: () => import('./workers.ts'),
}

const [name = '', ...args] = process.argv.slice(2)
const load = BENCHMARKS[name]
if (load) {
  console.log(`${os.cpus()[0]?.model}, ${os.availableParallelism()} cores, load ${os.loadavg()[0]?.toFixed(2)}\n`)
  await (await load()).run(...args)
} else {
  console.error(`Name a benchmark: ${Object.keys(BENCHMARKS).join(', ')}. See docs/performance.md.`)
  process.exitCode = 2
}
