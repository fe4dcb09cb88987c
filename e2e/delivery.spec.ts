import { randomBytes } from 'node:crypto'
import path from 'node:path'
import { forkLauncher } from '../native/process/fork.ts'
import { Supervised } from '../native/process/supervised.ts'
import { openTerminal } from './desktop/programs.ts'
import { expect, test } from './fixtures.ts'

// The starter recogniser writes only ASCII, so these hand text to the built engine directly.
const TEXT = 'Hi é中 $ "q" → שלום 🎙️ ß'

let engine
const paste = async (text, lift = []) => engine.call('paste', { text, lift, target: await engine.call('focused') })

test.beforeEach(async ({ desktop, editor }) => {
  process.env.DISPLAY = desktop.env.DISPLAY
  engine = new Supervised('desktop', forkLauncher(path.resolve('dist')))
  await editor.page.fill('textarea', '')
  await editor.focus()
})
test.afterEach(async ({ desktop }) => {
  engine.close()
  await desktop.run('setxkbmap', 'us')
})

for (const layout of ['us', 'fr', 'ru', 'us(dvorak)']) {
  test(`any Unicode arrives under the ${layout} layout`, async ({ desktop, editor }) => {
    await desktop.run('setxkbmap', layout)
    expect(await paste(TEXT)).toBe('pasted')
    await expect.poll(editor.text).toBe(TEXT)
    const terminal = await openTerminal(desktop)
    expect(await paste(TEXT)).toBe('pasted')
    await expect.poll(terminal.text).toBe(TEXT)
    expect(await desktop.keysDown()).toEqual([])
    await terminal.close()
  })
}

test('a large image on the clipboard comes back whole', async ({ desktop, editor }) => {
  const image = randomBytes(3_000_000)
  await desktop.copy(image, { target: 'image/png' })
  await paste('words')
  await engine.call('settled')
  expect(await editor.text()).toBe('words')
  expect((await desktop.clipboard({ target: 'image/png' })).equals(image)).toBe(true)
})

test('rich text keeps both its formats, and a selection is replaced', async ({ desktop, editor }) => {
  await editor.page.evaluate(() => {
    const fill = (event) => {
      event.clipboardData.setData('text/plain', 'plain')
      event.clipboardData.setData('text/html', '<b>rich</b>')
      event.preventDefault()
    }
    document.addEventListener('copy', fill, { once: true })
  })
  await desktop.run('xdotool', 'type', 'old')
  await desktop.run('xdotool', 'key', 'ctrl+a', 'ctrl+c')
  await expect.poll(async () => String(await desktop.clipboard())).toBe('plain')
  await paste('new')
  await engine.call('settled')
  expect(await editor.text()).toBe('new')
  expect(String(await desktop.clipboard())).toBe('plain')
  expect(String(await desktop.clipboard({ target: 'text/html' }))).toContain('<b>rich</b>')
})

test('what the user copies meanwhile is not overwritten', async ({ desktop }) => {
  await desktop.copy('before')
  await paste('words')
  await desktop.copy('meanwhile')
  await engine.call('settled')
  expect(String(await desktop.clipboard())).toBe('meanwhile')
})

test('a modifier that is still held does not spoil the chord', async ({ desktop, editor }) => {
  await desktop.press('ControlRight')
  expect(await paste('words', ['ControlRight'])).toBe('pasted')
  await expect.poll(editor.text).toBe('words')
  expect(await desktop.keysDown()).toEqual([])
})

test('a program that takes no text leaves it on the clipboard', async ({ desktop }) => {
  const deaf = desktop.launch('xterm', ['-T', 'Deaf', '-xrm', '*omitTranslation: select', '-e', 'cat'])
  await desktop.focus('Deaf')
  expect(await paste('words')).toBe('notTaken')
  expect(String(await desktop.clipboard())).toBe('words')
  deaf.kill()
})

test('none of many quick pastes is lost', async ({ editor }) => {
  const parts = Array.from({ length: 50 }, (_, index) => `${index} `)
  for (const part of parts) await paste(part)
  await expect.poll(editor.text).toBe(parts.join(''))
})
