import os from 'node:os'
import { verdicts } from './figures.ts'
import { writeReport } from './report.ts'

const BENCHMARKS: Record<string, () => Promise<{ run: (folder?: string) => Promise<void> }>> = {
  dictation: () => import('./dictation.ts'),
  strain: () => import('./strain.ts'),
  memory: () => import('./memory.ts'),
  start: () => import('./start.ts'),
  transcription: () => import('./transcription.ts'),
  files: () => import('./files.ts'),
  speech: () => import('./speech.ts'),
  voices: () => import('./voices.ts'),
  stories: () => import('./stories.ts'),
  api: () => import('./api.ts'),
  conversation: () => import('./conversation.ts'),
  workers: () => import('./workers.ts'),
}

const given = process.argv.slice(2)
const named = given.filter((word) => word in BENCHMARKS)
const [folder, ...strays] = given.filter((word) => !named.includes(word))
if (strays.length > 0 || (folder && !/[\\/.]/.test(folder))) {
  console.error(`Name any of ${Object.keys(BENCHMARKS).join(', ')}, and a path to clips. See docs/performance.md.`)
  process.exit(2)
}

const machine = `${os.cpus()[0]?.model}, ${os.availableParallelism()} cores, load ${os.loadavg()[0]?.toFixed(2)}`
const results: Record<string, typeof verdicts> = {}
console.log(machine)
for (const name of named.length > 0 ? named : Object.keys(BENCHMARKS)) {
  console.log(`\n${name}`)
  await (await BENCHMARKS[name]!()).run(folder).catch((error: unknown) => {
    console.error(error)
    verdicts.push({ measure: 'It did not run to its end', value: 1, bound: 'at most', target: 0, isMet: false })
  })
  results[name] = verdicts.splice(0)
  if (results[name].some(({ isMet }) => !isMet)) process.exitCode = 1
  writeReport('bench-results', machine, results)
}
console.log('\nThe table and the chart are in bench-results.')
