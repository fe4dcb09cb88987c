import { copyFileSync, readFileSync, writeFileSync } from 'node:fs'
import path from 'node:path'
import { zipSync } from 'fflate'
import { decibels, ffmpeg, pitchOf, probe, samplesOf } from './audio.ts'
import { expect, PATIENT, test } from './fixtures.ts'
import { REPORT, MODELS, spoken, VOICED, words } from './speech.ts'
import { goTo, openStudio, review } from './studio.ts'

const SAMPLE = `Most mornings I walk down to the water before the shops are open. A radio plays somewhere, and the first boat goes out through the mist. I usually buy a coffee, find a bench, and watch for a while. It is the best part of my day.`

test('a voice is made from a file, used, given an effect and exported', async ({ product, desktop, page }) => {
  test.setTimeout(240_000)
  const host = await product.host()
  const button = (name) => page.getByRole('button', { name, exact: true })
  const download = async (act) => {
    const [file] = await Promise.all([page.waitForEvent('download'), act()])
    await file.saveAs(product.file(file.suggestedFilename()))
    return file.suggestedFilename()
  }
  ffmpeg('-i', spoken(SAMPLE), '-af', 'adelay=30s,apad=pad_dur=45', product.file('interview.mp3'))
  await openStudio(page, host, 'Generate')
  await expect(button('Try an example')).toBeVisible()
  await review(page, 'generate-empty')

  await goTo(page, 'Voices')
  await button('New voice').click()
  await review(page, 'voice-source')
  await page.locator('input[type=file]').setInputFiles(product.file('interview.mp3'))
  await expect(page.getByRole('textbox', { name: /What is said/ })).toHaveValue(/Most mornings.*my day/)
  expect(Number(await page.getByRole('slider', { name: 'Start' }).inputValue())).toBeCloseTo(30, 0)
  await page.getByRole('textbox', { name: 'Name' }).fill('Uncle Bob')
  await page.getByRole('checkbox', { name: /has agreed/ }).check()
  await review(page, 'voice-trim')
  await button('Make the voice').click()
  const inspector = page.getByRole('complementary', { name: 'Uncle Bob' })
  await expect(inspector).toContainText(/Sound-alike.*Likeness 0\.[89].*Consent/, { timeout: 150_000 })
  await expect(inspector.getByRole('button', { name: 'Play', exact: true })).toHaveCount(2)
  await inspector.locator('input[type=file]').setInputFiles('renderer/public/icon.png')
  await expect(inspector.locator('img')).toBeVisible()
  await review(page, 'voices')
  const voiceFile = await download(() => button('Export').click())

  await button('Use in Generate').click()
  await button('Dictate into Text to speak').click()
  await expect(page.getByText(/^Listening/)).toBeVisible()
  await desktop.speak(spoken(REPORT))
  await button('Finish dictating').click()
  await expect(page.getByRole('textbox', { name: 'Text to speak' })).toHaveValue(/send your report/)
  await button('Queue without playing').click()
  await button('New take').click()
  await expect(button('Take 2')).toHaveAttribute('aria-pressed', 'true')
  await page.getByRole('combobox', { name: 'Add effects…' }).selectOption('Radio')
  await expect(button('Take 2 · Radio')).toHaveAttribute('aria-pressed', 'true')
  await button('Favourite').click()
  await review(page, 'generate')
  const exported = await download(() => page.getByRole('combobox', { name: 'Export…' }).selectOption('MP3'))
  expect([probe(product.file(exported)).format.format_name, await product.hear(exported)]).toEqual([
    'mp3',
    [words(REPORT)],
  ])
  const [{ versions, voiceName }] = JSON.parse(
    await product.ok('history', 'list', '--json', '--favourites', '--search', 'report'),
  )
  const [first, second] = versions.map(({ id }) => samplesOf(`${product.data}/speech/${id}.wav`))
  expect([voiceName, versions.length, first.length === second.length]).toEqual(['Uncle Bob', 3, false])
  // One short line has too few voiced moments for a median.
  await product.ok('say', SAMPLE.slice(0, 140), '--voice', 'Uncle Bob', '-o', 'longer.wav')
  expect(Math.abs(pitchOf(samplesOf(product.file('longer.wav'))) - pitchOf(samplesOf(spoken(SAMPLE))))).toBeLessThan(2)

  await product.ok('voices', 'remove', 'uncle bob')
  await product.ok('voices', 'import', voiceFile)
  await product.ok(
    'say',
    await page.getByRole('textbox', { name: 'Text to speak' }).inputValue(),
    '--voice',
    'Uncle Bob',
    '-o',
    'again.wav',
  )
  expect(samplesOf(product.file('again.wav'))).toEqual(first)
  expect((await product.run('voices', 'upgrade', 'Uncle Bob')).stderr).toMatch(/No cloning model is installed/)
})

test('a mix, an effect preset, a pronunciation, and a capture in another voice', async ({ product, desktop, page }) => {
  const host = await product.host()
  const { client } = host
  const button = (name) => page.getByRole('button', { name, exact: true })
  await openStudio(page, host, 'Voices')
  await page.getByRole('combobox', { name: 'Language' }).selectOption('British English')
  await page.getByRole('combobox', { name: 'Type' }).selectOption('Male')
  await expect(page.getByRole('button', { name: /^Hear/ })).toHaveCount(4)
  await button('Mix').click()
  await page.getByRole('slider', { name: 'Pitch' }).fill('-4')
  await page.getByRole('textbox', { name: 'Name' }).fill('Low')
  await expect(button('Play')).toBeVisible()
  await review(page, 'voice-mix')
  await button('Save').click()
  await expect(page.getByRole('complementary', { name: 'Low' })).toBeVisible()
  await product.ok('voices', 'mix', 'Level', 'af_heart', 'bf_emma=1')
  for (const voice of ['Low', 'Level']) await product.ok('say', VOICED, '--voice', voice, '-o', `${voice}.wav`)
  const lowered = pitchOf(samplesOf(product.file('Level.wav'))) - pitchOf(samplesOf(product.file('Low.wav')))
  expect(Math.abs(lowered - 4)).toBeLessThan(1)

  await goTo(page, 'Effects')
  await page.getByRole('button', { name: /^Radio/ }).click()
  await button('Save as my own').click()
  await page.getByRole('textbox', { name: 'Preset name' }).fill('Quiet radio')
  await page.getByRole('slider', { name: 'Gain, dB' }).fill('-20')
  await expect.poll(() => product.ok('effects', 'list')).toMatch(/Quiet radio .*gain_db=-20/)
  await expect(button('Play')).toBeVisible()
  await review(page, 'effects')
  await product.ok('say', VOICED, '--voice', 'Level', '--effect', 'quiet radio', '-o', 'quiet.wav')
  expect(decibels(samplesOf(product.file('quiet.wav')))).toBeLessThan(
    decibels(samplesOf(product.file('Level.wav'))) - 20,
  )

  await goTo(page, 'Settings')
  await button('Speech').click()
  await page.getByRole('textbox', { name: 'Word or phrase' }).fill('report')
  await page.getByRole('textbox', { name: 'Say it as' }).fill('letter')
  await button('Add').click()
  await expect(button('Hear report')).toBeVisible()

  await client.dictation.toggle({ paste: false })
  await expect(page.getByText(/^Listening/)).toBeVisible()
  await desktop.speak(spoken(REPORT))
  await client.dictation.toggle({})
  await goTo(page, 'Captures')
  await expect(page.getByRole('textbox', { name: 'Transcript' })).toHaveValue(/meeting/)
  await page.getByRole('combobox', { name: 'Play in a voice…' }).selectOption('af_heart')
  await expect(button('Stop the sound')).toBeVisible()
  await expect.poll(async () => (await client.generations.list({}))[0].status).toBe('done')
  await product.ok('history', 'export', (await client.generations.list({}))[0].id, '-o', 'capture.wav')
  expect(await product.hear('capture.wav')).toEqual(['you should send your letter before the meeting'])

  await page.getByRole('textbox', { name: 'Transcript' }).fill('An edit, which was never said.')
  await button('Make a voice').click()
  await expect(page.getByRole('textbox', { name: /What is said/ })).toHaveValue(/send your report/)
  await expect(page.getByText('There is little speech')).toBeVisible()
  await button('Use another recording').click()
  await button('Record yourself').click()
  await expect(page.getByRole('meter')).toBeVisible()
  await desktop.speak(spoken('The weather is lovely this morning, so we are going out for a walk.'))
  await button('Finish recording').click()
  await expect(page.getByRole('textbox', { name: /What is said/ })).toHaveValue(/weather is lovely/)
})

test('a loud, noisy sample is cleaned and warned of; a useless one is refused', PATIENT, async ({ offscreen }) => {
  const { client, origin } = await offscreen.host()
  const noise = 'anoisesrc=a=0.12:seed=1:r=22050'
  ffmpeg(
    '-i',
    spoken(SAMPLE),
    '-f',
    'lavfi',
    '-i',
    noise,
    '-filter_complex',
    '[0]volume=18dB,apad=pad_dur=2[a];[a][1]amix=duration=first:normalize=0',
    offscreen.file('rough.wav'),
  )
  const recording = await client.samples.gather({ files: [{ path: offscreen.file('rough.wav') }] })
  const roomOf = async (denoise) => {
    const { audioUrl, warnings } = await client.samples.cut({ ...recording, end: recording.duration, denoise })
    expect(warnings).toEqual([expect.stringContaining('clipped')])
    return decibels(samplesOf(origin + audioUrl).subarray(-16_000))
  }
  expect(await roomOf(true)).toBeLessThan((await roomOf(false)) - 6)

  ffmpeg('-f', 'lavfi', '-i', `${noise}:d=5`, offscreen.file('noise.wav'))
  const refusals = {
    'noise.wav': /No speech/,
    [spoken('Hello.')]: /too little speech/,
    'absent.wav': /absent.wav: No such file/,
  }
  for (const [file, cause] of Object.entries(refusals))
    expect(await offscreen.run('voices', 'add', 'X', '--sample', file)).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(cause),
    })
  expect((await offscreen.run('voices', 'add', 'JOE', '--sample', spoken(SAMPLE))).stderr).toMatch(/already a voice/)
})

test('a Piper voice is imported and travels as one file; a bad file adds nothing', PATIENT, async ({ offscreen }) => {
  const symbols = readFileSync(path.join(MODELS, 'piper-joe-whole/tokens.txt'), 'utf8')
    .trimEnd()
    .split('\n')
    .map((line) => [line[0], [Number(line.slice(2))]])
  const config = JSON.stringify({
    audio: { sample_rate: 22_050 },
    espeak: { voice: 'en-us' },
    num_speakers: 1,
    phoneme_id_map: Object.fromEntries(symbols),
  })
  copyFileSync(path.join(MODELS, 'piper-joe-whole/model.onnx'), offscreen.file('mine.onnx'))
  expect((await offscreen.run('voices', 'import', 'mine.onnx')).stderr).toMatch(/also needs mine.onnx.json/)
  for (const name of ['mine', 'broken']) writeFileSync(offscreen.file(`${name}.onnx.json`), config)
  await offscreen.ok('voices', 'import', 'mine.onnx')
  await offscreen.ok('voices', 'export', 'mine', '-o', 'mine.voice')
  await offscreen.ok('voices', 'import', 'mine.voice')
  await offscreen.ok('say', REPORT, '--voice', 'mine 2', '-o', 'a.wav')
  expect((await offscreen.hear('a.wav'))[0]).toMatch(/report.*meeting/)

  writeFileSync(offscreen.file('broken.onnx'), 'not a model')
  writeFileSync(offscreen.file('other.voice'), zipSync({ '../voice.json': Buffer.from('{}') }))
  writeFileSync(offscreen.file('newer.voice'), zipSync({ 'voice.json': Buffer.from('{"format":99,"voice":{}}') }))
  const refusals = {
    'broken.onnx': /would not speak/,
    'other.voice': /not a voice/,
    'a.wav': /not a voice/,
    'newer.voice': /newer Antiphon/,
  }
  for (const [file, cause] of Object.entries(refusals))
    expect((await offscreen.run('voices', 'import', file)).stderr).toMatch(cause)
  expect(
    JSON.parse(await offscreen.ok('voices', 'list', '--json')).filter(({ kind }) => kind !== 'preset'),
  ).toHaveLength(2)
})
