import { setTimeout as sleep } from 'node:timers/promises'
import { Sway } from './desktop/sway.ts'
import { expect, test } from './fixtures.ts'
import { REPORT, spoken, words } from './speech.ts'

const UNICODE = 'Grüße é中 $ → привет'

test('under Sway, a toggle pastes and types into the window that had the focus', async ({ product, desktop }) => {
  const sway = new Sway(desktop)
  try {
    await sway.start()
    Object.assign(product.env, sway.env)
    const { client } = await product.host()
    const [other, terminal] = [await sway.openTerminal('foot-other'), await sway.openTerminal('foot-first')]
    const dictate = async (text, meanwhile = async () => {}) => {
      await product.ok('toggle', '--only', 'start')
      await expect.poll(async () => (await client.dictation.state()).phase).toBe('listening')
      await desktop.speak(spoken(text))
      await meanwhile()
      await product.ok('toggle', '--only', 'stop')
    }
    sway.launch('wl-copy', ['--foreground', 'what was copied'])
    await expect.poll(() => sway.run('wl-paste', '-n').catch(String)).toBe('what was copied')
    await dictate(REPORT, other.focus)
    await expect.poll(async () => words(await terminal.text())).toBe(words(REPORT))
    await expect.poll(() => sway.run('wl-paste', '-n')).toBe('what was copied')
    expect((await client.captures.list({}))[0].app).toBe('foot-first')

    await client.settings.update({ delivery: 'type', submit: 'enter' })
    await client.vocabulary.add({ kind: 'snippet', heard: 'send your report', written: UNICODE })
    await other.focus()
    await dictate('Send your report.')
    await expect.poll(other.text).toBe(`${UNICODE}\n`)
    await product.ok('toggle', '--only', 'stop')
    await sleep(200)
    expect((await client.dictation.state()).phase).not.toMatch(/opening|listening/)
    expect((await product.run('doctor')).stdout).toMatch(/keys .*Bind a shortcut to "antiphon toggle"/)
  } finally {
    await sway.stop()
  }
})
