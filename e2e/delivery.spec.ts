import { randomBytes } from 'node:crypto'
import path from 'node:path'
import { forkLauncher } from '../native/process/fork.ts'
import { Supervised } from '../native/process/supervised.ts'
import { openTerminal } from './desktop/programs.ts'
import { expect, test } from './fixtures.ts'

// The starter recogniser writes only ASCII, so these hand text to the built engine directly.
const TEXT = 'Hi é中 $ "q" → שלום 🎙️ ß'
const TYPED = 'Zy@!^\né中Я🎙'

let engine
const paste = async (text, lift = [], method = 'paste') =>
  (await engine.call('deliver', { text, lift, method, target: await engine.call('focused') })).failure ?? 'pasted'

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

for (const layout of ['us,ru', 'de', 'fr', 'ru', 'us(dvorak)']) {
  test(`any Unicode is pasted and typed under the ${layout} layout`, async ({ desktop, editor }) => {
    await desktop.run('setxkbmap', layout)
    expect(await paste(TEXT)).toBe('pasted')
    expect(await paste(TYPED, [], 'type')).toBe('pasted')
    await expect.poll(editor.text).toBe(TEXT + TYPED)
    const terminal = await openTerminal(desktop)
    expect(await paste(TEXT)).toBe('pasted')
    expect(await paste(TYPED, [], 'type')).toBe('pasted')
    await expect.poll(terminal.text).toBe(TEXT + TYPED)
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

test('a program that is slow to read still gets our text, and not the old clipboard', async ({ desktop }) => {
  const terminal = await openTerminal(desktop)
  await desktop.copy('old')
  process.kill(terminal.pid, 'SIGSTOP')
  setTimeout(() => process.kill(terminal.pid, 'SIGCONT'), 2500)
  expect(await paste('words')).toBe('pasted')
  await engine.call('settled')
  await expect.poll(terminal.text).toBe('words')
  expect(String(await desktop.clipboard())).toBe('old')
  await terminal.close()
})

test('typing ignores Caps Lock, and leaves it and the layout as they were', async ({ desktop, editor }) => {
  const layout = () => desktop.run('xkbcomp', desktop.env.DISPLAY, '-').then((map) => map.match(/U[0-9A-F]{4}/g))
  // More than a keyboard has free keys.
  const many = String.fromCodePoint(...Array.from({ length: 45 }, (_, index) => 0x4e00 + index))
  const before = await layout()
  await desktop.run('xdotool', 'key', '66')
  await paste(`Aa${many}`, [], 'type')
  await desktop.run('xdotool', 'key', '38', '66')
  await expect.poll(editor.text).toBe(`Aa${many}A`)
  expect(await layout()).toEqual(before)
})
