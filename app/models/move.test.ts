import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import os from 'node:os'
import { expect, onTestFinished, test } from 'vitest'
import { moveModels } from './move.ts'

test('models move twice, stay at their old address, and replace nothing', async () => {
  const base = mkdtempSync(`${os.tmpdir()}/antiphon-move-`)
  onTestFinished(() => rmSync(base, { recursive: true }))
  for (const folder of ['root/a', 'taken/a']) mkdirSync(`${base}/${folder}`, { recursive: true })
  writeFileSync(`${base}/root/a/weights`, 'kept')
  const move = (to) => moveModels(`${base}/root`, ['a'], `${base}/${to}`, () => {})
  expect(() => move('taken')).toThrow(/there already/)
  expect(() => move('root/inner')).toThrow(/outside/)
  for (const to of ['one', 'two']) {
    const moving = move(to)
    await expect.poll(() => moving).toEqual({ current: 1, total: 1, isOver: true })
  }
  expect([readFileSync(`${base}/root/a/weights`, 'utf8'), readdirSync(`${base}/one`), readdirSync(base)]).toEqual([
    'kept',
    [],
    ['one', 'root', 'taken', 'two'],
  ])
})
