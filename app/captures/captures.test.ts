import { mkdtempSync, rmSync } from 'node:fs'
import os from 'node:os'
import path from 'node:path'
import { afterAll, expect, test } from 'vitest'
import { recommended } from '../../models/recommended.ts'
import { Topic } from '../events.ts'
import { openDatabase } from '../storage/database.ts'
import { MediaLinks } from '../storage/media-links.ts'
import { Captures } from './captures.ts'

const folder = mkdtempSync(path.join(os.tmpdir(), 'antiphon-'))
const captures = new Captures(openDatabase(folder), new MediaLinks(folder, ''), new Topic())
afterAll(() => rmSync(folder, { recursive: true }))

const add = (title, text, rest = {}) => captures.begin({ title, text, status: 'done', source: 'file', ...rest })
add('zh', '我们明天在北京开会')
add('ja', '東京タワーでmeetingがあります', { tags: ['Q1 "plans"'] })
add('en', 'Café prices', {
  source: 'meeting',
  segments: [{ speaker: 'Ann Lee' }],
  createdAt: new Date('2026-03-01T23:30').toISOString(),
})
captures.erase(add('gone', '北京'))

test.each([
  [{ search: '北京' }, 'zh'],
  [{ search: '京' }, 'ja zh'],
  [{ search: '京北' }, ''],
  [{ search: 'ﾀﾜｰ meet' }, 'ja'],
  [{ search: 'cafe PRI' }, 'en'],
  [{ search: 'sourc OR "' }, ''],
  [{ speaker: 'ann lee' }, 'en'],
  [{ speaker: 'Ann' }, ''],
  [{ tag: 'q1 "plans"', search: '東京' }, 'ja'],
  [{ source: 'file' }, 'ja zh'],
  [{ from: '2026-03-01', to: '2026-03-01' }, 'en'],
])('%j finds %j', (filter, titles) =>
  expect(
    captures
      .list(filter)
      .map(({ title }) => title)
      .join(' '),
  ).toBe(titles),
)

test('the recommendation follows the language and the machine', () => {
  const [weak, strong] = [
    { speed: 5, gigabytes: 1 },
    { speed: 2, gigabytes: 8 },
  ]
  expect(
    ['en', 'de', 'ja'].flatMap((language) => [recommended(language, weak), recommended(language, strong)]),
  ).toEqual(['moonshine-base', 'parakeet-v2', 'whisper-base', 'parakeet-v3', 'sensevoice', 'qwen3-asr'])
})
