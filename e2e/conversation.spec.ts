import { once } from 'node:events'
import { copyFileSync, writeFileSync } from 'node:fs'
import { setTimeout as sleep } from 'node:timers/promises'
import { DeepgramClient } from '@deepgram/sdk'
import { WebSocket } from 'ws'
import { ffmpeg, sounds } from './audio.ts'
import { expect, test } from './fixtures.ts'
import { spoken, spokenBy, words } from './speech.ts'
import { goTo, openStudio, review } from './studio.ts'
import { until } from './waiting.ts'

const STORY = 'Tell me a very long story about a dragon and a knight.'
const pcm = (file) => ffmpeg('-i', file, '-af', 'apad=pad_dur=1.2', '-ar', '16000', '-f', 's16le', '-')

async function heardIn(product, bytes, format, rate) {
  writeFileSync(product.file('raw'), bytes)
  ffmpeg('-f', format, '-ar', `${rate}`, '-i', product.file('raw'), product.file('raw.wav'))
  return (await product.hear('raw.wav'))[0]
}

test('a spoken question gets a spoken reply, speaking over it stops it, and it does not answer itself', async ({
  product,
  desktop,
  page,
}) => {
  test.setTimeout(180_000)
  const [question, other] = ['Where do fish live?', 'Actually I would like to know about the moon.'].map((text) =>
    spokenBy('af_heart', text),
  )
  const unplug = await desktop.plugIn('Speakers')
  try {
    const host = await product.host()
    const { client } = host
    const [log, state] = [page.getByRole('log'), page.locator('.talk-bar')]
    const turns = (role) => log.locator(`[data-role=${role}]`)
    await client.settings.update({ languageModel: 'smollm2', output: 'Speakers.room' })
    const speakers = desktop.listen('Speakers')
    await openStudio(page, host, 'Voices')
    await page.getByRole('button', { name: /^Joe/ }).first().click()
    await page.getByRole('button', { name: 'Talk', exact: true }).click()
    await expect(state).toContainText('Listening')
    await desktop.speak(question)
    await expect(turns('user')).toContainText([/do fish live/])
    await expect(turns('assistant')).toContainText([/\w+ \w+/])
    await until('some speech', () => sounds(speakers(), 2).some(({ start, end }) => end - start > 1))
    await expect(state).toContainText('Listening', { timeout: 60_000 })

    await page.getByRole('textbox', { name: 'Or type' }).fill(STORY)
    await page.keyboard.press('Enter')
    await expect(turns('assistant')).toHaveCount(2)
    const desk = desktop.listen('Desk')
    await sleep(1500)
    await desktop.speak(other)
    // Both recordings end now, so their times are counted back from there.
    const [ours, theirs] = [speakers(), desk()]
    const began = sounds(theirs)[0].start - theirs.length / 16_000
    const stopped =
      sounds(ours).findLast(({ start }) => start - ours.length / 16_000 < began + 1).end - ours.length / 16_000
    expect(stopped - began).toBeLessThan(0.3)
    await expect(turns('user').last()).toContainText(/about the moon/)
    expect((await turns('assistant').nth(1).textContent()).split(' ').length).toBeLessThan(16)
    const written = words(await turns('assistant').first().innerText()).split(' ')
    const heard = (await heardIn(product, ours, 'f32le', 16_000)).split(' ')
    expect(written.filter((word) => heard.includes(word)).length).toBeGreaterThan(written.length / 2)
    await expect(turns('assistant')).toHaveCount(3)
    await review(page, 'talk')
    await page.getByRole('button', { name: 'End', exact: true }).click()
    await expect.poll(() => desktop.isMicrophoneOpen()).toBe(false)

    // The loudspeaker now plays straight into the microphone.
    await client.settings.update({ output: 'Desk.room' })
    const talk = product.start('talk')
    await until('ready', () => talk.stderr.includes('ready'))
    talk.child.stdin.write('What colour is the sea? Answer in one short sentence.\n')
    await until('the reply', () => talk.stdout.includes('Voice:'), 90_000)
    await sleep(2000)
    expect(talk.stdout).toMatch(/^You: What colour.*\nVoice: .*\n$/)
    talk.child.kill('SIGINT')
    expect(await talk.status).toBe(0)

    await client.voices.update({ id: 'joe', personality: 'A storyteller who loves long tales.' })
    await goTo(page, 'Generate')
    await page.getByRole('textbox', { name: 'Text to speak' }).fill('The train is late.')
    await page.getByRole('button', { name: 'In character' }).click()
    await expect(page.getByText('Restated.')).toBeVisible()
  } finally {
    await unplug()
  }
})

test("Deepgram's client holds a conversation, with a function, injections and updates", async ({ offscreen }) => {
  const { origin, token, client } = await offscreen.host()
  await client.settings.update({
    languageModel: 'smollm2',
    openToPrograms: false,
    allowedOrigins: ['http://localhost:3000'],
  })
  const { access_token: accessToken } = await new DeepgramClient({
    apiKey: token,
    baseUrl: origin,
  }).auth.v1.tokens.grant()
  const fromPage = new WebSocket(`${origin.replace('http', 'ws')}/v1/agent/converse`, ['bearer', accessToken], {
    origin: 'http://localhost:3000',
  })
  expect(String((await once(fromPage, 'message'))[0])).toMatch(/Welcome/)
  const told = []
  fromPage.on('message', (data, isAudio) => isAudio || told.push(new TextDecoder().decode(data)))
  fromPage.send(
    JSON.stringify({
      type: 'Settings',
      audio: {},
      agent: { greeting: 'Welcome back.', speak: { provider: { model: 'joe' } } },
    }),
  )
  await expect.poll(() => told.join()).toMatch(/SettingsApplied.*"assistant","content":"Welcome back."/)
  fromPage.close()

  const agent = await new DeepgramClient({ accessToken, baseUrl: origin }).agent.v1.connect({ reconnectAttempts: 0 })
  const [seen, audio] = [[], []]
  agent.on('message', (message) => (message.type && !(message instanceof Blob) ? seen : audio).push(message))
  /** Takes the messages up to one of this type. */
  const upTo = (type, role) =>
    until(`${type} after ${JSON.stringify(seen)}`, () =>
      seen.splice(0, 1 + seen.findIndex((each) => each.type === type && each.role === role)).at(-1),
    )
  agent.connect()
  await agent.waitForOpen()
  await upTo('Welcome')
  const think = {
    provider: { type: 'open_ai', model: 'gpt-4o-mini', temperature: 0 },
    prompt: 'Answer in one sentence.',
  }
  agent.sendSettings({
    type: 'Settings',
    audio: {
      input: { encoding: 'linear16', sample_rate: 16_000 },
      output: { encoding: 'linear16', sample_rate: 16_000 },
    },
    agent: { think, speak: { provider: { type: 'deepgram', model: 'joe' } } },
  })
  await upTo('SettingsApplied')
  const parameters = { type: 'object', properties: { city: { enum: ['Oslo', 'Lima'] } } }
  agent.sendUpdateThink({
    type: 'UpdateThink',
    think: { ...think, functions: [{ name: 'get_weather', description: 'Gives the weather in a city.', parameters }] },
  })
  await upTo('ThinkUpdated')
  agent.sendInjectUserMessage({ type: 'InjectUserMessage', content: 'What is the weather in Oslo?' })
  const {
    functions: [{ id, name, arguments: given }],
  } = await upTo('FunctionCallRequest')
  expect([name, JSON.parse(given)]).toEqual(['get_weather', { city: 'Oslo' }])
  agent.sendFunctionCallResponse({ type: 'FunctionCallResponse', id, name, content: 'It is snowing in Oslo.' })
  await upTo('ConversationText', 'assistant')
  agent.sendUpdateThink({ type: 'UpdateThink', think })
  await upTo('ThinkUpdated')
  agent.sendInjectAgentMessage({
    type: 'InjectAgentMessage',
    behavior: 'interrupt',
    message: 'Good morning, my friend.',
  })
  await upTo('AgentAudioDone')
  audio.length = 0
  agent.sendInjectAgentMessage({ type: 'InjectAgentMessage', message: 'Not now.' })
  await upTo('InjectionRefused')
  await upTo('AgentAudioDone')
  expect(await heardIn(offscreen, Buffer.from(await new Blob(audio).arrayBuffer()), 's16le', 16_000)).toBe(
    'good morning my friend',
  )

  agent.sendKeepAlive({ type: 'KeepAlive' })
  agent.sendMedia(pcm(spoken('What is the name of the biggest river?')))
  await upTo('UserStartedSpeaking')
  expect((await upTo('ConversationText', 'user')).content).toMatch(/name of the biggest river/)
  // What so small a model answers depends on how much of its earlier replies was heard.
  expect((await upTo('ConversationText', 'assistant')).content).toMatch(/\p{L}{2}/u)

  agent.sendInjectAgentMessage({
    type: 'InjectAgentMessage',
    behavior: 'interrupt',
    message: 'Alpha is the first of the many letters that I am about to read to you one by one and the last is omega.',
  })
  await upTo('AgentAudioDone')
  await upTo('ConversationText', 'assistant')
  await sleep(900)
  agent.sendMedia(pcm(spoken('Tell me about something else.')))
  await upTo('UserStartedSpeaking')
  expect((await upTo('History', 'assistant')).content).toMatch(/^Alpha is(?!.*omega)/)
  await upTo('ConversationText', 'user')

  agent.sendUpdatePrompt({ type: 'UpdatePrompt', prompt: 'Be kind.' })
  await upTo('PromptUpdated')
  agent.sendUpdateSpeak({ type: 'UpdateSpeak', speak: { provider: { type: 'deepgram', model: 'joe' } } })
  await upTo('SpeakUpdated')
  agent.close()
})

test('scripts run on text, on a WebSocket and on the microphone', async ({ product, desktop }) => {
  for (const name of ['countdown.ts', 'tutor.ts']) copyFileSync(`examples/${name}`, product.file(name))
  await product.ok('settings', 'set', 'languageModel', 'smollm2')
  expect(await product.pipe('count\nwhat\ngoodbye\ncount\n', 'agent', 'run', 'countdown.ts', '--text')).toEqual({
    status: 0,
    stderr: '',
    stdout: 'Say count, stop, or goodbye.\n3.\n2.\n1.\n{"unknown":"what"}\nGoodbye.\n',
  })
  expect((await product.pipe('What is the capital of France?', 'agent', 'run', 'tutor.ts', '--text')).stdout).toMatch(
    /Paris/,
  )
  writeFileSync(product.file('broken.ts'), 'export default () => { throw new Error("My own fault") }')
  expect(await product.run('agent', 'run', 'broken.ts', '--text')).toMatchObject({
    status: 1,
    stderr: 'antiphon: broken.ts: My own fault\n',
  })

  const served = product.start('agent', 'run', 'countdown.ts', '--port', '0')
  const address = await until('its address', () => /ws:\S+/.exec(served.stderr)?.[0])
  await expect(once(new WebSocket(address), 'open')).rejects.toThrow(/401/)
  const [socket, said] = [new WebSocket(address, ['token', await product.ok('token')]), []]
  socket.on('message', (data, isAudio) => isAudio || said.push(JSON.parse(data).text))
  await once(socket, 'open')
  socket.send('{"type":"text","text":"count"}')
  await until('the count', () => said.includes('3.'))
  socket.send('{"type":"text","text":"stop"}')
  socket.send(pcm(spoken('Well, goodbye for now.')))
  await once(socket, 'close')
  expect([said.includes('1.'), said.at(-1)]).toEqual([false, 'Goodbye.'])

  const room = desktop.listen('Desk')
  const aloud = product.start('agent', 'run', 'countdown.ts')
  await until(
    'its greeting to end',
    () => aloud.stdout.includes('goodbye') && room().length / 16_000 - sounds(room()).at(-1).end > 1,
  )
  await desktop.speak(spokenBy('af_heart', 'Well, goodbye for now.'))
  expect([await aloud.status, aloud.stdout.trim().split('\n').at(-1)]).toEqual([0, 'Goodbye.'])
})
