import { execFile } from 'node:child_process'
import { copyFileSync, globSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs'
import path from 'node:path'
import { promisify } from 'node:util'
import { ffmpeg } from './audio.ts'
import { expect, PATIENT, test } from './fixtures.ts'
import { REPORT, spoken } from './speech.ts'

/** These need a device, an account or minutes, or never end. Other tests run their like, so only their options are checked. */
const NOT_RUN =
  /^antiphon (dictate|talk|serve|worker|meeting|doctor|providers|models import|voices add|say "Hello there)/

test("the manual's commands run", PATIENT, async ({ offscreen }) => {
  const file = (name) => offscreen.file(name)
  for (const folder of ['Interviews', 'out']) mkdirSync(file(folder))
  for (const name of ['talk.mp4', 'talk.mp3', 'theme.mp3']) ffmpeg('-i', spoken(REPORT), file(name))
  copyFileSync(spoken(REPORT), file('Interviews/one.wav'))
  writeFileSync(file('play.md'), '# One\n\nAlice: Hello.\n')
  writeFileSync(file('chapter.md'), '# One\n')
  writeFileSync(file('lines.csv'), 'text\nHello.\n')
  const { client } = await offscreen.host()
  const journal = {
    name: 'Journal',
    source: { type: 'api' },
    transforms: [{ type: 'transcribe' }],
    sinks: [{ type: 'captures' }],
  }
  const { id } = await client.pipelines.save(journal)
  await client.pipelines.export({ id, path: file('journal.json') })
  await client.pipelines.delete({ id })

  const lines = ['README.md', ...globSync('docs/*.md').filter((page) => page !== 'docs/api.md')]
    .flatMap((page) => [...readFileSync(page, 'utf8').matchAll(/```sh\n([^]*?)```/g)])
    .flatMap(([, code]) => code.match(/^antiphon .*/gm) ?? [])
  expect(lines.length).toBeGreaterThan(30)
  const define = `HOME=$PWD; antiphon() { HOME="${process.env.HOME}" "${process.execPath}" "${path.resolve('bin/antiphon.js')}" "$@"; }`
  const shell = (line) =>
    promisify(execFile)('bash', ['-ec', `${define}\n${line}`], { cwd: offscreen.folder, env: offscreen.env })
  for (const line of lines) {
    const [command, remark = ''] = line.split(/\s+# /)
    if (NOT_RUN.test(command)) {
      const words = /^antiphon( [a-z]+)+(?= |$)/.exec(command)[0]
      const { stdout } = await shell(`${words} --help`)
      for (const part of [`Usage: antiphon ${words.split(' ')[1]}`, ...(command.match(/--[a-z-]+/g) ?? [])])
        expect(stdout).toContain(part)
    } else {
      const { stdout } = await shell(command)
      if (command.includes('refine')) expect(stdout.trim()).toBe(remark)
    }
  }
})
