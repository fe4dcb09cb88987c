import { mkdirSync, readFileSync, writeFileSync } from 'node:fs'
import path from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { Client } from '@modelcontextprotocol/sdk/client/index.js'
import { StdioClientTransport } from '@modelcontextprotocol/sdk/client/stdio.js'
import { StreamableHTTPClientTransport } from '@modelcontextprotocol/sdk/client/streamableHttp.js'
import { ffmpeg, sounds } from './audio.ts'
import { expect, test } from './fixtures.ts'
import { REPORT, spoken, words } from './speech.ts'
import { openStudio, review } from './studio.ts'
import { until } from './waiting.ts'

const TEXT = 'My brother keeps goats behind his house.'

async function connected(transport, name) {
  const client = new Client({ name, version: '1' })
  await client.connect(transport)
  const call = async (tool, given = {}) => {
    const { isError, content, structuredContent } = await client.callTool({ name: tool, arguments: given })
    return isError ? Promise.reject(new Error(content[0].text)) : structuredContent
  }
  return { client, call }
}
const overStdio = (product, name) =>
  connected(
    new StdioClientTransport({
      command: process.execPath,
      args: [path.resolve('bin/antiphon.js'), 'mcp'],
      env: product.env,
    }),
    name,
  )

test("MCP's client uses each tool, over stdio with no app and over HTTP", async ({ offscreen }) => {
  const stdio = await overStdio(offscreen, 'editor')
  expect(words((await stdio.call('transcribe', { audio_path: spoken(TEXT), language: 'en' })).text)).toBe(words(TEXT))
  const { generation_id } = await stdio.call('speak', { text: 'Hello there.' })
  await expect.poll(async () => JSON.parse(await offscreen.ok('history', 'list', '--json'))[0].status).toBe('done')
  const { origin, client: owner } = await offscreen.host()
  const { path: file } = await stdio.call('render_story', {
    script: `ANN: ${TEXT}`,
    cast: { Ann: 'joe' },
    path: offscreen.file('story.mp3'),
  })
  await stdio.client.close()
  await offscreen.ok('captures', 'import', file)

  const { client, call } = await connected(
    new StreamableHTTPClientTransport(new URL(`${origin}/mcp/`), {
      requestInit: { headers: { 'x-voicebox-client-id': 'bot' } },
    }),
    'ignored',
  )
  const names = (await client.listTools()).tools.map(({ name }) => name)
  expect([names.length, names.filter((name) => !/^[a-zA-Z0-9_-]{1,64}$/.test(name))]).toEqual([7, []])
  expect((await call('voicebox.list_profiles')).profiles).toContainEqual(
    expect.objectContaining({ id: 'joe', has_personality: false }),
  )
  expect(await call('voicebox.list_captures', { limit: 5 })).toMatchObject({
    total: 1,
    captures: [{ transcript_raw: expect.stringMatching(/brother/) }],
  })
  expect([
    (await call('search', { query: 'BROTH' })).captures.length,
    (await call('search', { query: 'sister' })).captures,
  ]).toEqual([1, []])
  expect(
    (
      await call('voicebox.transcribe', {
        audio_base64: readFileSync(spoken(TEXT), 'base64'),
        model: 'turbo',
        language: 'en',
      })
    ).text,
  ).toMatch(/brother/)
  const story = await call('render_story', { script: 'The end.' })
  expect([story.path, (await fetch(story.url)).status]).toEqual([undefined, 200])
  for (const [tool, given] of [
    ['transcribe', { audio_path: spoken(TEXT) }],
    ['render_story', { script: 'No.', path: offscreen.file('no.wav') }],
    ['ask_aloud', { question: 'Well?' }],
  ])
    await expect(call(tool, given)).rejects.toThrow(/owner's token/)
  await expect(call('speak', { text: 'Hello.', voice: 'nobody' })).rejects.toThrow(/nobody/)

  await offscreen.ok('agents', 'set', 'bot', '--voice', 'af_heart', '--per-minute', '1')
  expect(await call('voicebox.speak', { text: 'Hi.' })).toMatchObject({
    profile: 'Heart',
    source: 'mcp',
    status: 'generating',
  })
  await expect(call('speak', { text: 'Again.' })).rejects.toThrow(/last minute/)
  expect((await owner.agents.list()).map(({ id }) => id)).toEqual(['bot', 'editor'])
  expect(await (await fetch(`${origin}/history/${generation_id}`)).json()).toMatchObject({
    status: 'completed',
    source: 'mcp',
  })
  await client.close()
})

test('agents are heard once and in order, yield to the user, and may ask only when allowed', async ({
  product,
  desktop,
  page,
}) => {
  const unplug = await desktop.plugIn('Speakers')
  await desktop.run('pactl', 'set-default-sink', 'Speakers.room')
  mkdirSync(product.file('bin'))
  writeFileSync(product.file('bin/notify-send'), `#!/bin/sh\necho "$3: $4" >> ${product.file('notices')}`, {
    mode: 0o755,
  })
  product.env.PATH = `${product.file('bin')}:${product.env.PATH}`
  try {
    const host = await product.host()
    const room = desktop.listen('Speakers')
    const say = (text) =>
      fetch(`${host.origin}/speak`, {
        method: 'POST',
        headers: { 'x-voicebox-client-id': 'builder' },
        body: JSON.stringify({ text }),
      })
    const speaking = []
    void (async () => {
      for await (const event of await host.client.events())
        if (event.type === 'agent') speaking.push(event.speaking?.text)
    })().catch(() => {})
    const over = (text) => until(`the end of "${text}"`, () => speaking.includes(text) && speaking.at(-1) === undefined)

    await host.client.dictation.toggle({ paste: false })
    for (const text of ['The bread & butter are here.', REPORT]) await say(text)
    await until('both to be made', async () =>
      (await host.client.generations.list({})).every(({ status }) => status === 'done'),
    )
    expect(sounds(room())).toEqual([])
    await host.client.dictation.cancel()
    await over(REPORT)
    await sleep(300)
    writeFileSync(product.file('room'), room())
    ffmpeg('-f', 'f32le', '-ar', '16000', '-i', product.file('room'), product.file('room.wav'))
    expect((await product.hear('room.wav'))[0]).toMatch(
      /^the \w+ and butter \w+ here you should send your report before the meeting$/,
    )
    expect(readFileSync(product.file('notices'), 'utf8')).toBe(
      `builder is speaking: The bread &amp; butter are here.\nbuilder is speaking: ${REPORT}\n`,
    )

    await openStudio(page, host, 'Settings')
    await page.getByRole('button', { name: 'Agents and API' }).click()
    const long = `${TEXT} `.repeat(20)
    await say(long)
    await expect(page.getByRole('contentinfo')).toContainText(/builder My brother/)
    await review(page, 'agents')
    await desktop.tap('Escape')
    await expect(page.getByRole('contentinfo')).not.toContainText('builder', { timeout: 5000 })
    await page.getByRole('switch', { name: 'Mute agents' }).click()
    await expect(page.getByRole('switch', { name: 'Mute agents' })).toBeChecked()
    await say('Never heard.')
    await until('it to be made', async () => (await host.client.generations.list({}))[0].status === 'done')
    await page.getByRole('switch', { name: 'Mute agents' }).click()

    const { client, call } = await overStdio(product, 'builder')
    await expect(call('ask_aloud', { question: 'Who keeps goats?' })).rejects.toThrow(/not allowed/)
    await page.getByRole('switch', { name: 'May ask aloud' }).click()
    await expect(page.getByRole('switch', { name: 'May ask aloud' })).toBeChecked()
    const answer = call('ask_aloud', { question: 'Who keeps goats?' })
    await until('the microphone', async () => (await host.client.dictation.state()).phase === 'listening')
    await sleep(200)
    await desktop.speak(spoken(TEXT))
    expect((await answer).answer).toMatch(/brother keeps \w+ behind his house/)
    expect(speaking.filter(Boolean).slice(3)).toEqual(['Who keeps goats?'])
    await client.close()
  } finally {
    await desktop.run('pactl', 'set-default-sink', 'Desk.room')
    await unplug()
  }
})
