import { randomUUID } from 'node:crypto'
import { STATUS_CODES } from 'node:http'
import type { Api } from '../../server/call.ts'
import { listenLive, listenToFile } from './listen.ts'
import { speak, speakLive } from './speak.ts'

export const deepgram: Api = {
  paths: /^\/v1\/(listen|speak)/,
  refusal({ status: ours, message }) {
    const status = [404, 409, 422].includes(ours) ? 400 : ours
    const [id, code] = [randomUUID(), { 401: 'INVALID_AUTH', 429: 'TOO_MANY_REQUESTS' }[status] ?? STATUS_CODES[status]]
    // A refused WebSocket has no body, so its reason is in a header too.
    return {
      status,
      body: { err_code: code, err_msg: message, request_id: id },
      headers: { 'dg-request-id': id, 'dg-error': message.replace(/[^ -~]/g, '?').slice(0, 500) },
    }
  },
  routes: {
    'POST /v1/listen': listenToFile,
    'GET /v1/listen': listenLive,
    'POST /v1/speak': speak,
    'GET /v1/speak': speakLive,
  },
}
