import { Console } from 'node:console'
import { randomUUID } from 'node:crypto'
import { statSync } from 'node:fs'
import { registerHooks } from 'node:module'
import path from 'node:path'
import { pathToFileURL } from 'node:url'
import { forkLauncher } from '../../native/process/fork.ts'
import { t } from '../contract/messages.ts'
import { ScriptChannel } from '../conversation/channel.ts'
import { onMicrophone, onSocket, onText, type Stage } from '../conversation/transports.ts'
import { Core } from '../core.ts'
import type { Script } from '../script.ts'
import { findFolders } from '../storage/folders.ts'
import { DIST } from './connect.ts'
import { interrupted, print, reportFailure, tell } from './terminal.ts'

async function load(file: string): Promise<Script> {
  statSync(file)
  // A script may lie anywhere, with nothing installed beside it.
  const [url, ours] = [file, path.join(DIST, 'cli/client.js')].map((each) => pathToFileURL(each).href)
  registerHooks({ resolve: (specifier, context, next) => next(specifier === 'antiphon' ? ours! : specifier, context) })
  const { default: script } = await import(url!)
  if (typeof script !== 'function') throw new Error(t('script.noExport', { file }))
  return script
}

/** The script has this process and its engines to itself, so that nothing it does can harm the app. */
export async function runScript(
  file: string,
  args: string[],
  { port, text }: { port?: number; text?: boolean },
): Promise<void> {
  const script = await load(file)
  const core = new Core({ folders: findFolders(), launch: forkLauncher(DIST) })
  const [logger, transport] = [
    new Console(process.stderr),
    text ? 'text' : port === undefined ? 'microphone' : 'websocket',
  ]
  const stage: Stage = {
    core,
    print,
    signal: interrupted,
    onReady: (where) => tell(t('script.ready', { where })),
    open(carrier, query = {}) {
      const channel = new ScriptChannel(core, carrier, (error) => reportFailure(error, file))
      const begun = (async () =>
        script({ channel, logger, context: { sessionId: randomUUID(), transport, args, query } }))()
      begun.catch((error: unknown) => {
        if (!channel.closed.aborted) reportFailure(error, file)
        channel.close()
      })
      return channel
    },
  }
  await (text ? onText(stage) : port === undefined ? onMicrophone(stage) : onSocket(stage, port)).finally(() =>
    core.close(),
  )
  // The script's own timers must not keep it up.
  setTimeout(() => process.exit(), 500).unref()
}
