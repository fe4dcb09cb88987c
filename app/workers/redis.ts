import { deserialize, serialize } from 'node:v8'
import { Redis } from 'ioredis'
import { t } from '../contract/messages.ts'

export const QUEUE = 'antiphon'
const RECONNECT_MS = 300

/** BullMQ keeps JSON, which has no typed arrays. */
export const pack = (value: unknown): string => serialize(value).toString('base64')
export const unpack = (packed: string): never => deserialize(Buffer.from(packed, 'base64')) as never

/** Fails at once if nothing is there. Once connected, it reconnects for ever, and commands wait. */
export async function connectRedis(url: string): Promise<Redis> {
  const address = URL.canParse(url) ? new URL(url) : undefined
  if (!address || !/^rediss?:$/.test(address.protocol)) throw new Error(t('workers.badUrl'))
  const redis = new Redis(url, { lazyConnect: true, maxRetriesPerRequest: null, retryStrategy: () => RECONNECT_MS })
  let cause = ''
  redis.on('error', (error: NodeJS.ErrnoException) => (cause ||= error.code ?? error.message))
  try {
    await redis.connect()
    return redis
  } catch (error) {
    redis.disconnect()
    throw new Error(t('workers.noRedis', { host: address.host, cause }), { cause: error })
  }
}
