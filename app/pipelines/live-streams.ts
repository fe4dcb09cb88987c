import { randomUUID } from 'node:crypto'
import * as z from 'zod'
import { joinTexts } from '../contract/transcript.ts'
import type { Call } from '../server/call.ts'
import type { StreamEvent } from '../transcription/stream.ts'
import { standingDispatcher } from './dispatcher.ts'

/** A stream without the owner's token starts no pipeline that has one of these. */
const OWNERS_SINKS = ['app', 'clipboard', 'command', 'mcp', 'file', 'note']

export const RelayOptions = z.object({
  sessionId: z.string().min(1).max(200).optional(),
  endpointId: z.string().min(1).max(200).default('default'),
  useDispatcher: z.stringbool().default(true),
})

/** Returns what hands each final text of a client's stream to the dispatcher, and to the pipelines that streams feed. */
export function relayFor({ core, query, isOwner }: Call): (event: StreamEvent, language: string | undefined) => void {
  const { sessionId = randomUUID(), endpointId, useDispatcher } = query(RelayOptions)
  const url = useDispatcher && standingDispatcher()?.url
  return (event, language) => {
    const text = event.type === 'final' ? joinTexts(event.segments) : ''
    if (!text) return
    if (url) core.outbox.add({ type: 'dispatcher', url }, { text, language, sessionId, endpointId })
    for (const pipeline of core.pipelines.fedBy('stream'))
      if (isOwner || !pipeline.sinks.some(({ type }) => OWNERS_SINKS.includes(type)))
        core.runs.start(pipeline, { text, language, name: sessionId })
  }
}
