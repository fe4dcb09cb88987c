import { readFileSync } from 'node:fs'
import { createSecureContext } from 'node:tls'
import { InvalidArgumentError, Option, type Command } from 'commander'
import { forkLauncher } from '../../../native/process/fork.ts'
import { describe } from '../../contract/errors.ts'
import { t } from '../../contract/messages.ts'
import { aborted } from '../../events.ts'
import type { Host, HostOptions } from '../../host.ts'
import { DEFAULT_PORT, studioLink } from '../../server/address.ts'
import { CAPACITY } from '../../server/traffic.ts'
import { findFolders } from '../../storage/folders.ts'
import { wholeNumber } from '../arguments.ts'
import { DIST, withHost } from '../connect.ts'
import { interrupted, print, tell, UsageError } from '../terminal.ts'
import { followDictation } from './dictate.ts'

interface Serving extends Pick<HostOptions, 'port' | 'host' | 'url'> {
  dataDir?: string
  redis?: string
  tlsCert?: string
  tlsKey?: string
  streams: number
  requests: number
}

function parseOrigin(value: string): URL {
  if (!/^https?:\/\/[^/?#@]+\/?$/.test(value) || !URL.canParse(value))
    throw new InvalidArgumentError('Use an address with no path, such as https://voice.example.org.')
  return new URL(value)
}

function tlsOf({ tlsCert, tlsKey }: Serving): HostOptions['tls'] {
  if (!tlsCert && !tlsKey) return undefined
  if (!tlsCert || !tlsKey) throw new UsageError(t('host.tlsPair'))
  const pair = { cert: readFileSync(tlsCert), key: readFileSync(tlsKey) }
  try {
    createSecureContext(pair)
    return pair
  } catch (error) {
    throw new Error(t('host.badTls', { cause: (error as { reason?: string }).reason ?? '' }), { cause: error })
  }
}

export async function serve({ core, publicOrigin: origin }: Host): Promise<void> {
  const { localClient } = await import('../../router.ts')
  tell(t('cli.serving', { origin }))
  // A server's output is a log, which the token must stay out of.
  const isShared = !origin.startsWith('http://127.0.0.1') || core.team.size > 0 || core.workers
  print(isShared && !process.stdout.isTTY ? origin : studioLink(origin, core.token))
  // Without a model the studio must still be there, since that is where one is imported.
  await followDictation(localClient(core), {}).catch((error: unknown) => tell(`antiphon: ${describe(error)}`))
  await aborted(interrupted)
}

const redisOption = (description: string): Option => new Option('--redis <url>', description).env('ANTIPHON_REDIS')

export function addCommands(program: Command): void {
  program
    .command('serve')
    .description('run without a window, serving the studio and the API')
    .option('--port <port>', 'port to listen on; 0 picks a free one', wholeNumber(0, 65_535), DEFAULT_PORT)
    .option('--host <host>', 'address to bind', '127.0.0.1')
    .option('--data-dir <folder>', 'where the library is kept')
    .option('--url <origin>', 'the address by which others reach it, as through a proxy', parseOrigin)
    .option('--tls-cert <file>', 'serve HTTPS with this certificate chain')
    .option('--tls-key <file>', 'and this key')
    .option('--streams <count>', 'live streams at once', wholeNumber(1, 100_000), CAPACITY.stream)
    .option('--requests <count>', 'other work at once', wholeNumber(1, 100_000), CAPACITY.work)
    .addOption(redisOption('send files and speech to workers through this Redis'))
    .action(async (options: Serving) => {
      const { port, host, url, dataDir, redis, streams: stream, requests: work } = options
      const tls = tlsOf(options)
      const workers = redis ? await (await import('../../workers/queue.ts')).RedisWorkers.connect(redis) : undefined
      await withHost({ port, host, url, dataDir, tls, workers, capacity: { stream, work } }, serve).finally(() =>
        workers?.close(),
      )
    })

  program
    .command('worker')
    .description("do a server's transcription and speech")
    .addOption(redisOption('the Redis that the server uses').makeOptionMandatory())
    .option('--threads <count>', 'for each model; by default the cores, up to four', wholeNumber(1, 256))
    .action(async ({ redis, threads }: { redis: string; threads?: number }) => {
      if (threads) process.env.ANTIPHON_THREADS = String(threads)
      const { work } = await import('../../workers/worker.ts')
      const onReady = (): void => tell(t('workers.ready'))
      await work({ redis, models: findFolders().models, launch: forkLauncher(DIST), signal: interrupted, onReady })
    })
}
