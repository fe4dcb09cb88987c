import { once } from 'node:events'
import { createWriteStream } from 'node:fs'
import type { Server } from 'node:http'
import type { AddressInfo } from 'node:net'
import { pipeline } from 'node:stream/promises'
import { createAdaptorServer } from '@hono/node-server'
import { serveStatic } from '@hono/node-server/serve-static'
import { RESPONSE_ALREADY_SENT } from '@hono/node-server/utils/response'
import { OpenAPIGenerator } from '@orpc/openapi'
import { OpenAPIHandler } from '@orpc/openapi/node'
import { BodyLimitPlugin } from '@orpc/server/node'
import { ZodToJsonSchemaConverter } from '@orpc/zod/zod4'
import { Hono } from 'hono'
import { secureHeaders } from 'hono/secure-headers'
import manifest from '../../package.json' with { type: 'json' }
import { API_PREFIX, contract } from '../contract/contract.ts'
import { describe } from '../contract/errors.ts'
import { t } from '../contract/messages.ts'
import type { Core } from '../core.ts'
import { router } from '../router.ts'
import { writeWhole } from '../storage/files.ts'
import { MEDIA_PREFIX, SCRATCH } from '../storage/media-links.ts'
import { INSTANCE_HEADER } from './address.ts'
import { checkHostAndOrigin, comesFromThisMachine, refuse, requireToken, type Env } from './guards.ts'

const MAX_BODY_BYTES = 16e6
const MAX_UPLOAD_BYTES = 8e9

export interface ServerOptions {
  host: string
  port: number
  /** The folder of the built studio. */
  studio: string
  instance: string
}

function createApp(core: Core, { host, studio, instance }: ServerOptions): Hono<Env> {
  const app = new Hono<Env>()
  const api = new OpenAPIHandler(router, { plugins: [new BodyLimitPlugin({ maxBodySize: MAX_BODY_BYTES })] })
  const self = ["'self'"]
  const none = ["'none'"]
  app.use(checkHostAndOrigin(host))
  app.use(
    secureHeaders({
      strictTransportSecurity: false,
      contentSecurityPolicy: {
        defaultSrc: self,
        imgSrc: [...self, 'data:'],
        objectSrc: none,
        baseUri: none,
        formAction: none,
        frameAncestors: none,
      },
    }),
  )
  app.get('/health', (context) => context.json({ status: 'healthy' }, 200, { [INSTANCE_HEADER]: instance }))
  app.use(requireToken(core.token, comesFromThisMachine))

  app.use(`${API_PREFIX}/*`, requireToken(core.token))
  app.get(`${API_PREFIX}/openapi.json`, async (context) => {
    const generator = new OpenAPIGenerator({ schemaConverters: [new ZodToJsonSchemaConverter()] })
    const document = await generator.generate(contract, {
      info: { title: manifest.productName, version: manifest.version },
      servers: [{ url: API_PREFIX }],
      security: [{ owner: [] }],
      components: { securitySchemes: { owner: { type: 'http', scheme: 'bearer' } } },
    })
    return context.json(document as object)
  })
  app.use(`${API_PREFIX}/*`, async (context, next) => {
    const { incoming, outgoing } = context.env
    const { matched } = await api.handle(incoming, outgoing, { prefix: API_PREFIX, context: { core } })
    return matched ? RESPONSE_ALREADY_SENT : next()
  })

  app.get(`${MEDIA_PREFIX}/:folder/:name`, async (context, next) => {
    const { folder, name } = context.req.param()
    if (!core.links.verify(folder, name, context.req.query('key') ?? ''))
      return refuse(context, 403, 'FORBIDDEN', t('server.badLink'))
    return serveStatic({ path: core.links.file(folder, name) })(context, next)
  })
  app.put(`${MEDIA_PREFIX}/${SCRATCH}/:name{.+\\.upload}`, async (context) => {
    const name = context.req.param('name')
    if (!core.links.verify(SCRATCH, name, context.req.query('key') ?? ''))
      return refuse(context, 403, 'FORBIDDEN', t('server.badLink'))
    if (!(Number(context.req.header('content-length')) <= MAX_UPLOAD_BYTES))
      return refuse(context, 413, 'PAYLOAD_TOO_LARGE', t('server.uploadTooLarge'))
    await writeWhole(core.links.file(SCRATCH, name), (temporary) =>
      pipeline(context.env.incoming, createWriteStream(temporary)),
    )
    return context.body(null, 204)
  })
  app.onError((error, context) => refuse(context, 500, 'INTERNAL_SERVER_ERROR', describe(error)))
  app.get('*', serveStatic({ root: studio }))
  app.notFound((context) => refuse(context, 404, 'NOT_FOUND', t('server.noRoute')))
  return app
}

export async function startServer(core: Core, options: ServerOptions): Promise<{ port: number; close(): void }> {
  const server = createAdaptorServer({ fetch: createApp(core, options).fetch, overrideGlobalObjects: false }) as Server
  await once(server.listen(options.port, options.host), 'listening')
  return {
    port: (server.address() as AddressInfo).port,
    close() {
      server.close()
      server.closeAllConnections()
    },
  }
}
