import { execFile } from 'node:child_process'
import { cpSync, globSync, rmSync, statSync, writeFileSync } from 'node:fs'
import path from 'node:path'
import { promisify } from 'node:util'
import * as esbuild from 'esbuild'
import manifest from '../package.json' with { type: 'json' }
import { writeNotices } from './notices.ts'

const SOURCES = ['{app,licences,main,models,native,preload,renderer,scripts,e2e/electron-25}/**', 'package*.json']
const STAMP = 'dist/.built'

/** Packages with native code stay outside the bundles. These others are dependencies only for the client's types. */
const FOR_TYPES = /^(zod|@orpc\/)/
const EXTERNAL = [
  'electron',
  'bufferutil',
  'utf-8-validate',
  ...Object.keys({ ...manifest.dependencies, ...manifest.optionalDependencies }).filter(
    (name) => !FOR_TYPES.test(name),
  ),
]

const NODE: esbuild.BuildOptions = {
  bundle: true,
  platform: 'node',
  target: 'node24',
  external: EXTERNAL,
  metafile: true,
  logLevel: 'warning',
}
const COMMON_JS: esbuild.BuildOptions = {
  ...NODE,
  format: 'cjs',
  outExtension: { '.js': '.cjs' },
  define: { 'import.meta.url': 'importMetaUrl' },
  banner: { js: "'use strict'; const importMetaUrl = require('node:url').pathToFileURL(__filename).href;" },
}

export function isBuilt(stamp = STAMP): boolean {
  const builtAt = statSync(stamp, { throwIfNoEntry: false })?.mtimeMs ?? 0
  return globSync(SOURCES).every((file) => file.endsWith('.test.ts') || statSync(file).mtimeMs <= builtAt)
}

/** What Electron loads: the shell, the bridge, the studio, and every `*.process.ts` as an engine. */
export async function buildDesktop(outdir: string, shell: esbuild.BuildOptions = {}): Promise<esbuild.BuildResult[]> {
  const engines = globSync('{app,native}/**/*.process.ts').map((file) => ({
    in: file,
    out: `engines/${path.basename(file, '.process.ts')}`,
  }))
  const results = await Promise.all([
    esbuild.build({ ...COMMON_JS, outdir, entryPoints: [{ in: 'main/index.ts', out: 'main' }, ...engines], ...shell }),
    esbuild.build({
      ...NODE,
      outfile: `${outdir}/preload.cjs`,
      entryPoints: ['preload/index.ts'],
      target: 'chrome114',
    }),
    esbuild.build({
      entryPoints: {
        studio: 'renderer/studio.tsx',
        pill: 'renderer/pill/pill.tsx',
        reference: 'renderer/reference/reference.tsx',
        review: 'renderer/pill/review-window.tsx',
      },
      outdir: `${outdir}/studio`,
      bundle: true,
      minify: true,
      metafile: true,
      splitting: true,
      format: 'esm',
      target: 'chrome114',
      loader: { '.woff2': 'file' },
      logLevel: 'warning',
    }),
  ])
  cpSync('renderer/public', `${outdir}/studio`, { recursive: true })
  return results
}

export async function build(): Promise<void> {
  rmSync('dist', { recursive: true, force: true })
  const [desktop, commands] = await Promise.all([
    buildDesktop('dist'),
    // Split, so that a command which asks the running app never parses the core.
    esbuild.build({
      ...NODE,
      entryPoints: { index: 'app/cli/start.ts', client: 'app/client.ts' },
      outdir: 'dist/cli',
      format: 'esm',
      splitting: true,
      banner: {
        js: "import { createRequire as requireFrom } from 'node:module'; const require = requireFrom(import.meta.url);",
      },
    }),
    promisify(execFile)(process.execPath, ['node_modules/typescript/bin/tsc', '-p', 'scripts/client-types.json']),
  ])
  const inputs = [...desktop, commands].flatMap(({ metafile }) => Object.keys(metafile!.inputs))
  writeNotices(inputs, 'dist/studio/notices.txt')
  writeFileSync(STAMP, '')
}

if (import.meta.main) await build()
