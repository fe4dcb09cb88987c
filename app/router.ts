import { createRouterClient } from '@orpc/server'
import { captureRoutes } from './captures/routes.ts'
import type { Client } from './contract/contract.ts'
import type { Core } from './core.ts'
import { dictationRoutes, microphoneRoutes } from './dictation/routes.ts'
import { api } from './implement.ts'
import { modelRoutes } from './models/routes.ts'
import { settingsRoutes } from './settings/routes.ts'
import { eventsRoute, systemRoutes } from './system/routes.ts'
import { transcribeRoute } from './transcription/routes.ts'

export const router = api.router({
  events: eventsRoute,
  system: systemRoutes,
  settings: settingsRoutes,
  microphones: microphoneRoutes,
  dictation: dictationRoutes,
  transcribe: transcribeRoute,
  captures: captureRoutes,
  models: modelRoutes,
})

export function localClient(core: Core): Client {
  return createRouterClient(router, { context: { core } })
}
