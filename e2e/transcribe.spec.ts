import { copyFileSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs'
import { ffmpeg } from './audio.ts'
import { expect, PATIENT, test } from './fixtures.ts'
import { REPORT, spoken, words } from './speech.ts'

const lines = (output) => output.trim().split('\n')

const VARIANTS = {
  'phone.wav': '-ar 8000 -c:a pcm_mulaw',
  'studio.wav': '-ar 96000 -c:a pcm_s24le',
  'float.wav': '-c:a pcm_f64le',
  'byte.wav': '-c:a pcm_u8',
  'surround.flac': '-ac 6',
  'right-only.wav': '-af pan=stereo|c1=c0',
  'out-of-phase.wav': '-af pan=stereo|c0=c0|c1=-1*c0',
  'quiet.wav': '-af volume=-50dB',
  'a.mp3': '',
  'a.m4a': '',
  'a.opus': '',
  'a.wma': '',
  'mp3-inside.wav': '-f mp3',
  'no extension é中': '-f ogg',
  'concat:odd %d name.wav': '',
  'browser.webm': '-live 1',
  'video.mp4': '-f lavfi -i color=s=64x64 -shortest',
}

test('every ordinary kind of file gives the same words', PATIENT, async ({ offscreen }) => {
  for (const [name, args] of Object.entries(VARIANTS))
    ffmpeg('-i', spoken(REPORT), ...args.split(' ').filter(Boolean), offscreen.file(name))
  const { status, stdout, stderr } = await offscreen.run('transcribe', '--format', 'json', ...Object.keys(VARIANTS))
  expect([status, stderr]).toEqual([0, ''])
  const results = lines(stdout).map((line) => JSON.parse(line))
  expect(results.map(({ file, text }) => [file, words(text)])).toEqual(
    Object.keys(VARIANTS).map((name) => [name, words(REPORT)]),
  )
  for (const { duration, segments, language, model } of results) {
    expect([language, model]).toEqual(['en', 'moonshine-base'])
    expect(Math.abs(duration - results[0].duration)).toBeLessThan(0.2)
    expect(segments[0].start).toBeLessThan(0.3)
    expect(duration - segments.at(-1).end).toBeLessThan(0.3)
  }
})

test('a long file keeps every sentence, in order', PATIENT, async ({ offscreen }) => {
  const animals = [
    'horse',
    'rabbit',
    'tiger',
    'monkey',
    'elephant',
    'chicken',
    'spider',
    'dolphin',
    'turtle',
    'lion',
    'squirrel',
    'camel',
  ]
  const text = animals
    .map((animal) => `Early in the morning the children went outside to look at the ${animal}.`)
    .join(' ')
  const { stdout } = await offscreen.run('transcribe', spoken(text))
  expect(
    words(stdout)
      .split(' ')
      .filter((word) => animals.includes(word)),
  ).toEqual(animals)
})

test('each bad file gets one line, and the others go on', PATIENT, async ({ offscreen }) => {
  writeFileSync(offscreen.file('empty.wav'), '')
  writeFileSync(offscreen.file('notes.mp3'), 'not audio at all\n'.repeat(50))
  writeFileSync(offscreen.file('header.wav'), readFileSync(spoken(REPORT)).subarray(0, 44))
  mkdirSync(offscreen.file('folder'))
  ffmpeg('-f', 'lavfi', '-i', 'color=s=64x64:d=1', offscreen.file('mute.mp4'))
  const { status, stdout, stderr } = await offscreen.run(
    'transcribe',
    'empty.wav',
    'notes.mp3',
    'header.wav',
    'folder',
    'mute.mp4',
    'absent.wav',
    spoken(REPORT),
  )
  expect([status, words(stdout)]).toEqual([1, words(REPORT)])
  const causes = [
    /empty.wav: .*empty/,
    /notes.mp3: .*not audio/,
    /header.wav: .*no audio/,
    /folder: .*folder/,
    /mute.mp4: .*no sound/,
    /absent.wav: No such/,
  ]
  expect(lines(stderr)).toEqual(causes.map((cause) => expect.stringMatching(cause)))
})

test('silence gives no words', PATIENT, async ({ offscreen }) => {
  ffmpeg('-f', 'lavfi', '-i', 'anullsrc=d=3', offscreen.file('silence.wav'))
  ffmpeg('-f', 'lavfi', '-i', 'anoisesrc=d=5:c=brown:a=0.01:seed=2', offscreen.file('room.wav'))
  const { status, stdout } = await offscreen.run('transcribe', 'silence.wav', 'room.wav')
  expect([status, stdout.trim()]).toEqual([0, ''])
})

test('output never overwrites an input or another result', PATIENT, async ({ offscreen }) => {
  for (const name of ['a.wav', 'a.bin']) copyFileSync(spoken(REPORT), offscreen.file(name))
  expect((await offscreen.run('transcribe', 'a.wav', '-o', 'a.wav')).status).toBe(2)
  await offscreen.run('transcribe', 'a.wav', 'a.bin', '-o', 'out/')
  for (const name of ['out/a.txt', 'out/a-2.txt'])
    expect(words(readFileSync(offscreen.file(name), 'utf8'))).toBe(words(REPORT))
})

test('commands side by side share a fresh data folder', PATIENT, async ({ offscreen }) => {
  const results = await Promise.all([1, 2, 3, 4].map(() => offscreen.run('captures', 'list', '--json')))
  expect(results).toEqual(Array(4).fill({ status: 0, stdout: '[]\n', stderr: '' }))
})

test('wrong usage is status 2, a failure is 1, and each is one line', PATIENT, async ({ offscreen }) => {
  const cases = [
    [2, 'nonsense'],
    [2, 'transcribe'],
    [2, 'transcribe', 'a', '--format', 'pdf'],
    [2, 'dictate', '--hotkey', 'Ctrl+Banana'],
    [2, 'serve', '--port', 'x'],
    [2, 'token', 'extra'],
    [1, 'toggle'],
    [1, 'captures', 'show', 'nothing'],
    [1, 'models', 'pull', 'nothing'],
    [1, 'transcribe', spoken(REPORT), '--language', 'xx'],
    [1, 'transcribe', spoken(REPORT), '--model', 'moonshine-tiny'],
  ]
  for (const [expected, ...args] of cases) {
    const { status, stdout, stderr } = await offscreen.run(...args)
    expect([args, status, stdout, stderr]).toEqual([args, expected, '', expect.stringMatching(/^antiphon: .+\n$/)])
  }
})
