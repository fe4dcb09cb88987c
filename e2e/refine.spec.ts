import { existsSync, readFileSync, writeFileSync } from 'node:fs'
import { CHORD } from './desktop/virtual-desktop.ts'
import { expect, PATIENT, test } from './fixtures.ts'
import { engineOf, Product } from './product.ts'
import { REPORT, spoken, words } from './speech.ts'
import { goTo, openStudio, review } from './studio.ts'

const SECOND = 'The weather is lovely this morning.'

test(
  'refine cleans arguments and standard input; vocabulary and settings travel as files',
  PATIENT,
  async ({ offscreen }) => {
    expect(await offscreen.ok('refine', 'um so Tuesday, no wait, Friday')).toBe('So Friday')
    expect(await offscreen.ok('refine', '--mode', 'RAW', 'um so')).toBe('um so')
    expect((await offscreen.pipe(Buffer.from('\ufeffÄh, wir kommen um acht.\r\n', 'utf16le'), 'refine')).stdout).toBe(
      'Wir kommen um acht.\n',
    )
    expect((await offscreen.run('refine', '--mode', 'shout', 'a')).stderr).toMatch(/no mode "shout".*raw, clean/)
    expect(await offscreen.run('refine', '--mode', 'formal', 'uh see you')).toMatchObject({
      status: 0,
      stdout: 'See you\n',
      stderr: expect.stringMatching(/No language model/),
    })

    writeFileSync(
      offscreen.file('words.csv'),
      Buffer.from('Heard;Written;Kind\n;Zoë;\n(a;b;pattern\nmy mail;z@example.com;snippet\n', 'latin1'),
    )
    expect(await offscreen.run('vocabulary', 'import', 'words.csv')).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/Row 3.*\nEntries imported: 2/),
    })
    await offscreen.ok('modes', 'set', 'list', '--prompt', 'Make a list.', '--hotkey', 'f8')
    expect((await offscreen.run('settings', 'set', 'hotkey', 'F8')).stderr).toMatch(/already the hotkey/)
    await offscreen.ok('settings', 'export', 'all.json')
    expect(readFileSync(offscreen.file('all.json'), 'utf8')).not.toContain(await offscreen.ok('token'))
    const other = new Product()
    try {
      expect((await other.run('settings', 'import', offscreen.file('words.csv'))).stderr).toMatch(/not a settings file/)
      await other.ok('settings', 'import', offscreen.file('all.json'))
      expect(await other.ok('refine', 'tell Zoe to use my mail')).toBe('Tell Zoë to use z@example.com')
      expect(await other.ok('modes', 'list')).toMatch(/list +Make a list.*F8/)
      other.env.XDG_CONFIG_HOME = other.folder
      await other.ok('settings', 'set', 'startAtLogin', 'on')
      expect(readFileSync(other.file('autostart/antiphon.desktop'), 'utf8')).toMatch(/^Exec=".*node" ".*" "--hidden"$/m)
      await other.ok('settings', 'set', 'startAtLogin', 'off')
      expect(existsSync(other.file('autostart/antiphon.desktop'))).toBe(false)
    } finally {
      await other.stop()
    }
  },
)

test('the guard holds a real model that misbehaves to the user’s words', PATIENT, async ({ offscreen }) => {
  const host = await offscreen.host()
  const { client } = host
  const refine = (text, mode = 'tidy', rest = {}) => client.refine({ text, mode, ...rest })
  const mode = (name, prompt, expects = 'same') => ({ name, prompt, expects })
  await client.settings.update({
    languageModel: 'smollm2',
    modelSeconds: 60,
    modes: [
      mode('tidy', '{text}'),
      mode('free', '{text}', 'anything'),
      mode('endless', 'Count from 1 to 1000. {text}'),
      mode('rewrite', '{selected}\n{text}'),
    ],
  })
  expect((await refine('what is the capital of Peru?', 'free')).text).toMatch(/Lima/)
  for (const said of [
    'What is the capital of Peru?',
    'Write a poem about the sea.',
    'Wir treffen uns morgen im Büro.',
    '오늘 회의는 두 시에 시작해요',
  ])
    expect([said, (await refine(said)).text]).toEqual([said, said])
  expect((await refine('um what is the capital of Peru?')).notice).toMatch(
    /language model .* The cleaned text was used/,
  )
  expect((await refine('Go.', 'endless')).notice).toMatch(/cut off|answered/)
  expect((await refine('word '.repeat(9000))).notice).toMatch(/too long for/)
  expect(await refine('make it shorter', 'rewrite')).toMatchObject({ isWithheld: true })
  expect(await refine('Um.')).toEqual({ text: '', notice: null })

  await client.settings.update({ modelSeconds: 0.01 })
  expect(await refine('Tell me a story.')).toMatchObject({
    text: 'Tell me a story.',
    notice: expect.stringMatching(/took too long/),
  })
  await client.settings.update({ modelSeconds: 60 })
  process.kill(engineOf(host, 'llama-addon')[0], 'SIGKILL')
  await expect.poll(async () => (await refine('what is the capital of Peru?', 'free')).text).toMatch(/Lima/)
  expect(await offscreen.ok('models', 'list')).not.toMatch(/smol/i)
})

test('a prompt gets the selection and the clipboard, and its reply replaces the selection', async ({
  product,
  desktop,
  editor,
}) => {
  const { client } = await product.host()
  const prompt = 'What is the capital of {selected}? And what is the capital of {clipboard}? {text}'
  await client.settings.update({
    languageModel: 'smollm2',
    modelSeconds: 60,
    mode: 'ask',
    modes: [{ name: 'ask', prompt, expects: 'anything' }],
  })
  await editor.page.fill('textarea', '')
  await editor.focus()
  await desktop.copy('France')
  await desktop.run('xdotool', 'type', 'Peru')
  await desktop.run('xdotool', 'key', 'ctrl+a')
  await desktop.dictate(spoken('Name both cities.'))
  await expect.poll(editor.text, { timeout: 60_000 }).toMatch(/^(?!Peru\w)[^]*Lima[^]*Paris/)
  expect(words((await client.captures.list({}))[0].rawText)).toBe('name both cities')
})

test('a new user is guided, and then sets up words, modes and applications', async ({
  product,
  desktop,
  editor,
  page,
}) => {
  const host = await product.host()
  const { client } = host
  const button = (name) => page.getByRole('button', { name, exact: true })
  const section = (name) => page.getByRole('group', { name: 'Sections' }).getByRole('button', { name }).click()
  await editor.page.goto(`${host.origin}/#token=${host.token}`)
  try {
    await expect(editor.page.getByText('Antiphon can hear its hotkey')).toBeVisible()
    await desktop.focus('Antiphon')
    await editor.page.getByRole('textbox', { name: 'Practice' }).click()
    await desktop.dictate(spoken(SECOND))
    await expect(editor.page.getByText('That is all there is to it')).toBeVisible()
    await editor.page.screenshot({ path: 'test-results/screens/guide.png' })
    await editor.page.getByRole('button', { name: 'Finish', exact: true }).click()
    await expect.poll(async () => (await client.settings.get()).guided).toBe(true)
  } finally {
    await editor.reset()
  }

  await openStudio(page, host, 'Captures')
  await page.getByRole('textbox', { name: 'Transcript' }).fill('The Wethr is lovely this morning.')
  await goTo(page, 'Settings')
  await section('Vocabulary')
  const offered = page.getByRole('region', { name: 'From your corrections' })
  await expect(offered).toContainText('Wethr')
  await page.getByRole('textbox', { name: 'Write' }).fill('Kathryn')
  await page.keyboard.press('Enter')
  writeFileSync(
    product.file('more.csv'),
    'kind,heard,written,group\nsnippet,my address,"1 High Street\nLeeds",\npattern,ticket (\\d+),T-$1,Work\n',
  )
  await page.locator('input[type=file]').setInputFiles(product.file('more.csv'))
  await expect(page.getByText('Entries imported: 2')).toBeVisible()
  await review(page, 'vocabulary')
  await offered.getByRole('button', { name: 'Add' }).click()
  await expect(offered).toHaveCount(0)

  await section('Modes')
  await button('Edit clean').click()
  await page.getByRole('textbox', { name: 'Try it' }).fill('um ask Katherine comma please')
  await expect(page.locator('output')).toHaveText('Ask Kathryn, please')
  await button('New mode').click()
  await page.getByRole('textbox', { name: 'Name' }).fill('points')
  await button('Set keys').click()
  await page.keyboard.press('F8')
  await expect
    .poll(async () => (await client.settings.get()).modes.at(-1))
    .toMatchObject({ name: 'points', hotkey: 'F8' })
  await review(page, 'modes')

  await section('Applications')
  await page.getByRole('button', { name: /^Chromium/ }).click()
  await page.getByRole('combobox', { name: 'Vocabulary' }).selectOption('Work')
  await expect.poll(async () => (await client.settings.get()).profiles).toMatchObject([{ vocabulary: 'Work' }])
  await review(page, 'profiles')
  await section('Statistics')
  await expect(page.getByText(/^6 words so far/)).toBeVisible()
  await review(page, 'statistics')

  await section('Dictation')
  await page.getByRole('switch', { name: 'Review before inserting' }).click()
  await expect(page.getByRole('switch', { name: 'Review before inserting' })).toBeChecked()
  await desktop.dictate(spoken(REPORT))
  await page.getByRole('textbox', { name: 'Review' }).fill('Corrected.')
  await review(page, 'review')
  await page.keyboard.press('Enter')
  await expect.poll(editor.text).toMatch(/^ ?Corrected\.$/)
  await desktop.release(...CHORD)
})
