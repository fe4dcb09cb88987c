import { run } from '../../run.ts'
import type { Clipboard } from '../desktop.ts'
import { eagerClipboard } from '../eager-clipboard.ts'

const TEXT = 'text/plain;charset=utf-8'
/** wl-copy offers one type at a time, so the one that holds the most is kept. */
const BEST_FIRST = [
  /^image\/png$/,
  /^image\//,
  /^text\/uri-list$/,
  /^text\/plain;charset=utf-8$/i,
  /^text\/plain/,
  /\//,
]

type Content = { type: string; data: Buffer } | undefined
/** The clipboard, and the primary selection, which terminals paste on Shift+Insert. */
type Contents = Content[]
const SELECTIONS = [[], ['--primary']]

async function read(selection: string[]): Promise<Content> {
  const types = String(await run(['wl-paste', ...selection, '--list-types']).catch(() => '')).split('\n')
  const type = BEST_FIRST.map((pattern) => types.find((each) => pattern.test(each))).find(Boolean)
  const data = type && (await run(['wl-paste', ...selection, '--no-newline', '--type', type]).catch(() => undefined))
  return data ? { type, data } : undefined
}

const textOf = (content: Content): string => (content?.type.startsWith('text/') ? String(content.data) : '')

export async function primaryText(): Promise<string> {
  return textOf(await read(['--primary']))
}

export function waylandClipboard(withPrimary: boolean): Clipboard {
  const selections = SELECTIONS.slice(0, withPrimary ? 2 : 1)
  return eagerClipboard<Contents>({
    read: () => Promise.all(selections.map(read)),
    async write(contents) {
      for (const [index, content] of contents.entries()) {
        const how = content ? ['--type', content.type] : ['--clear']
        await run(['wl-copy', ...selections[index]!, ...how], { input: content?.data, lingers: true }).catch(
          (error: Error) => {
            if (index === 0) throw new Error(`${error.message}. Install wl-clipboard.`)
          },
        )
      }
    },
    ofText: (text) => selections.map(() => ({ type: TEXT, data: Buffer.from(text) })),
    textOf: ([content]) => textOf(content),
    stamp: async () => (await read([]))?.data.toString('latin1'),
  })
}
