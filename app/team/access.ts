import path from 'node:path'
import { forbidden } from '../contract/errors.ts'
import { t } from '../contract/messages.ts'
import type { Scope } from '../contract/team-contract.ts'
import type { Core } from '../core.ts'
import { SCRATCH } from '../storage/media-links.ts'

const any = (...patterns: string[]): RegExp => new RegExp(`^(${patterns.join('|')})$`)

/** They would reach the server's own devices, or what all members share. */
const OWNERS = any('\\S+ /api/(generations/.*/drag|stories/.*/play)', '\\S+ /profiles/:id/channels')
const ANYONE = any('GET /(api/account|(api/)?openapi.json|v1/models(/:id)?)')
const UPLOADS = ['POST /api/media/uploads', 'PUT /media/.*']

/** By method and path as they are declared. What is not here is the owner's alone. */
const GRANTS: Record<Scope, RegExp> = {
  transcribe: any(
    'POST /v1/audio/(transcriptions|translations)',
    '\\S+ /v1/listen',
    'POST /(api/)?transcribe',
    'GET /transcribe/stream',
    ...UPLOADS,
  ),
  speak: any(
    'POST /v1/audio/speech',
    '\\S+ /v1/speak',
    'POST /generate/stream',
    'POST /api/speech/(check|warm|stream)',
    'GET /(api/voices|profiles)',
  ),
  language: any('POST /(v1/chat/completions|llm/generate|api/refine)'),
  library: any(
    '\\S+ /api/(captures|generations|voices|samples|stories|effects|speakers|vocabulary|pronunciations)(/.*)?',
    '\\S+ /(captures|generate|generations|history|audio|profiles|samples|stories|effects)(/.*)?',
    'GET /(api/events|api/media/peaks|media/.*)',
    ...UPLOADS,
  ),
  metrics: any('GET /(metrics|v1/health/services|api/services)'),
}
const CONVERSATION: Scope[] = ['transcribe', 'language', 'speak']

export function requireScope(route: string, scopes: Scope[]): void {
  if (ANYONE.test(route)) return
  if (route === 'GET /v1/agent/converse') {
    const lacking = CONVERSATION.filter((scope) => !scopes.includes(scope))
    if (lacking.length > 0) throw forbidden(t('team.needsScope', { scope: lacking.join(', ') }))
    return
  }
  const fitting = OWNERS.test(route) ? [] : Object.entries(GRANTS).filter(([, routes]) => routes.test(route))
  if (!fitting[0]) throw forbidden(t('team.ownersOnly'))
  if (!fitting.some(([scope]) => scopes.includes(scope as Scope)))
    throw forbidden(t('team.needsScope', { scope: fitting[0][0] }))
}

/** The only paths that a member may name are those of their own uploads. */
export function requireUploads({ links }: Core, paths: string[]): void {
  const isOwn = (file: string): boolean =>
    /^\w+\.upload$/.test(path.basename(file)) && file === links.file(SCRATCH, path.basename(file))
  if (!paths.every(isOwn)) throw forbidden(t('team.onlyUploads'))
}
