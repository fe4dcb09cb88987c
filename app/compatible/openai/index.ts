import { notFound } from '../../contract/errors.ts'
import { t } from '../../contract/messages.ts'
import type { Core } from '../../core.ts'
import type { Api } from '../../server/call.ts'
import { chat } from './chat.ts'
import { speak } from './speech.ts'
import { transcribe } from './transcriptions.ts'

const THEIR_MODELS = [
  'whisper-1',
  'gpt-4o-transcribe',
  'gpt-4o-mini-transcribe',
  'gpt-4o-transcribe-diarize',
  'tts-1',
  'tts-1-hd',
  'gpt-4o-mini-tts',
]
const CODES: Record<number, string> = { 401: 'invalid_api_key', 402: 'insufficient_quota', 429: 'rate_limit_exceeded' }

function modelsOf({ models }: Core): { id: string }[] {
  const own = models.list().filter(({ kind, installed }) => installed && kind === 'recogniser')
  return [...own.map(({ id }) => id), ...THEIR_MODELS].map((id) => ({
    id,
    object: 'model',
    created: 0,
    owned_by: 'antiphon',
  }))
}

export const openai: Api = {
  paths: /^\/v1\//,
  refusal: ({ status, message, issues }) => ({
    status: status === 409 || status === 422 ? 400 : status,
    body: {
      error: {
        message,
        type: status >= 500 ? 'server_error' : status === 429 ? 'rate_limit_error' : 'invalid_request_error',
        param: issues?.[0]?.path[0] ?? null,
        code: CODES[status] ?? null,
      },
    },
  }),
  routes: {
    'POST /v1/chat/completions': chat,
    'POST /v1/audio/speech': speak,
    'POST /v1/audio/transcriptions': (call) => transcribe(call, false),
    'POST /v1/audio/translations': (call) => transcribe(call, true),
    'GET /v1/models': ({ core }) => ({ object: 'list', data: modelsOf(core) }),
    'GET /v1/models/:id'({ core, param }) {
      const models = modelsOf(core)
      return (
        models.find(({ id }) => id === param('id')) ??
        Promise.reject(notFound(t('models.unknown', { id: param('id'), known: models.map(({ id }) => id).join(', ') })))
      )
    },
  },
}
