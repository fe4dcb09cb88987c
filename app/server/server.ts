import { once } from 'node:events'
import { createWriteStream } from 'node:fs'
import type { IncomingMessage, Server } from 'node:http'
import type { AddressInfo } from 'node:net'
import path from 'node:path'
import { pipeline } from 'node:stream/promises'
import { createAdaptorServer } from '@hono/node-server'
import { serveStatic } from '@hono/node-server/serve-static'
import { RESPONSE_ALREADY_SENT } from '@hono/node-server/utils/response'
import { ORPCError } from '@orpc/client'
import { OpenAPIGenerator } from '@orpc/openapi'
import { OpenAPIHandler } from '@orpc/openapi/node'
import { BodyLimitPlugin } from '@orpc/server/node'
import { ZodToJsonSchemaConverter } from '@orpc/zod/zod4'
import { Hono, type Context } from 'hono'
import { secureHeaders } from 'hono/secure-headers'
import { WebSocketServer } from 'ws'
import manifest from '../../package.json' with { type: 'json' }
import { deepgram } from '../compatible/deepgram/index.ts'
import { mcp } from '../compatible/mcp/routes.ts'
import { openai } from '../compatible/openai/index.ts'
import { voicebox } from '../compatible/voicebox/index.ts'
import { health } from '../compatible/voicebox/system.ts'
import { API_PREFIX, contract } from '../contract/contract.ts'
import { forbidden, notFound } from '../contract/errors.ts'
import { t } from '../contract/messages.ts'
import type { Core } from '../core.ts'
import { runRoutes } from '../pipelines/routes.ts'
import { router } from '../router.ts'
import { writeWhole } from '../storage/files.ts'
import { MEDIA_PREFIX, SCRATCH } from '../storage/media-links.ts'
import { streamRoutes } from '../transcription/stream-routes.ts'
import { INSTANCE_HEADER } from './address.ts'
import { callsOn, type Api } from './call.ts'
import { failureOf } from './failures.ts'
import { checkHostAndOrigin, comesFromThisMachine, hasToken, requireToken, type Env, hasGrant } from './guards.ts'
import { MAX_MESSAGE_BYTES } from './sockets.ts'

const MAX_BODY_BYTES = 16e6
const MAX_UPLOAD_BYTES = 8e9

const own: Api = {
  paths: /^\/(api\/|media\/|pipelines\/|transcribe\/stream)/,
  refusal: ({ code, status, message }) => ({ body: { defined: false, code, status, message } }),
  routes: { ...streamRoutes, ...runRoutes },
}

export interface ServerOptions {
  host: string
  port: number
  /** The folder of the built studio. */
  studio: string
  instance: string
}

function openApi(): Promise<object> {
  return new OpenAPIGenerator({ schemaConverters: [new ZodToJsonSchemaConverter()] }).generate(contract, {
    info: { title: manifest.productName, version: manifest.version },
    servers: [{ url: API_PREFIX }],
    security: [{ owner: [] }],
    components: { securitySchemes: { owner: { type: 'http', scheme: 'bearer' } } },
  })
}

function addOwnRoutes(app: Hono<Env>, core: Core): void {
  const api = new OpenAPIHandler(router, { plugins: [new BodyLimitPlugin({ maxBodySize: MAX_BODY_BYTES })] })
  const linked = ({ req }: Context<Env>, folder: string): string => {
    const name = req.param('name') ?? ''
    if (!core.links.verify(folder, name, req.query('key') ?? '')) throw forbidden(t('server.badLink'))
    return core.links.file(folder, name)
  }
  app.use(`${API_PREFIX}/*`, requireToken(core.token))
  app.on('GET', ['/openapi.json', `${API_PREFIX}/openapi.json`], async (context) => context.json(await openApi()))
  app.use(`${API_PREFIX}/*`, async ({ env: { incoming, outgoing } }, next) => {
    const isMatched =
      outgoing && (await api.handle(incoming, outgoing, { prefix: API_PREFIX, context: { core } })).matched
    return isMatched ? RESPONSE_ALREADY_SENT : next()
  })
  app.get(`${MEDIA_PREFIX}/:folder/:name`, (context, next) =>
    serveStatic({ path: linked(context, context.req.param('folder')) })(context, next),
  )
  app.put(`${MEDIA_PREFIX}/${SCRATCH}/:name{.+\\.upload}`, async (context) => {
    const file = linked(context, SCRATCH)
    if (!(Number(context.req.header('content-length')) <= MAX_UPLOAD_BYTES))
      throw new ORPCError('PAYLOAD_TOO_LARGE', { message: t('server.uploadTooLarge') })
    await writeWhole(file, (temporary) => pipeline(context.env.incoming, createWriteStream(temporary)))
    return context.body(null, 204)
  })
}

export function createApp(core: Core, { host, studio, instance }: ServerOptions): Hono<Env> {
  const app = new Hono<Env>()
  const apis = [own, deepgram, openai, mcp(), voicebox]
  const callOf = callsOn(core)
  const isLetIn = (context: Context<Env>): boolean =>
    core.settings.current.openToPrograms && comesFromThisMachine(context)
  const isGranted = (context: Context<Env>): boolean => hasGrant(context, core.token)
  const refuse = (error: unknown, { req }: Context<Env>): Response => {
    const failure = failureOf(error, core.folders)
    const { body, status = failure.status, headers } = apis.find(({ paths }) => paths.test(req.path))!.refusal(failure)
    return Response.json(body, {
      status,
      headers: {
        ...headers,
        ...(status === 401 && { 'www-authenticate': 'Bearer' }),
        ...(failure.retryAfter && { 'retry-after': String(failure.retryAfter) }),
      },
    })
  }
  const [self, none] = [["'self'"], ["'none'"]]
  app.onError(refuse)
  app.notFound((context) => refuse(notFound(t('server.noRoute')), context))

  app.use(
    checkHostAndOrigin(
      host,
      (context) =>
        isGranted(context) && core.settings.current.allowedOrigins.includes(context.req.header('origin') ?? ''),
    ),
  )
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
  app.get('/health', (context) =>
    context.json({ status: 'healthy', ...((isLetIn(context) || hasToken(context, core.token)) && health(core)) }, 200, {
      [INSTANCE_HEADER]: instance,
    }),
  )
  app.use(requireToken(core.token, (context) => comesFromThisMachine(context) || isGranted(context)))
  addOwnRoutes(app, core)
  for (const [route, handle] of apis.flatMap(({ routes }) => Object.entries(routes))) {
    const [method = '', pattern = ''] = route.split(' ')
    app.on(
      method,
      pattern,
      requireToken(core.token, (context) => isLetIn(context) || isGranted(context)),
      async (context) => {
        // What is thrown need not be an Error, as with the reason of an abort.
        const result = await Promise.resolve(callOf(context))
          .then(handle)
          .catch((error: unknown) => refuse(error, context))
        return result instanceof Response ? result : Response.json(result)
      },
    )
  }
  app.on('GET', ['/docs', '/redoc'], serveStatic({ path: path.join(studio, 'reference.html') }))
  app.get('/', (context, next) =>
    context.req.header('accept')?.startsWith('application/json')
      ? Promise.resolve(context.json({ message: 'voicebox API', version: manifest.version }))
      : next(),
  )
  app.get('*', serveStatic({ root: studio }))
  return app
}

export async function startServer(core: Core, options: ServerOptions): Promise<{ port: number; close(): void }> {
  const sockets = new WebSocketServer({ noServer: true, maxPayload: MAX_MESSAGE_BYTES })
  const server = createAdaptorServer({
    fetch: createApp(core, options).fetch,
    overrideGlobalObjects: false,
    // Java's client offers to upgrade every request to HTTP/2, which is declined by answering as usual.
    serverOptions: {
      shouldUpgradeCallback: ({ headers }: IncomingMessage) => headers.upgrade?.toLowerCase() === 'websocket',
    } as object,
    websocket: { server: sockets },
  }) as Server
  await once(server.listen(options.port, options.host), 'listening')
  return {
    port: (server.address() as AddressInfo).port,
    close() {
      server.close()
      server.closeAllConnections()
      for (const socket of sockets.clients) socket.terminate()
    },
  }
}
