import { eventIterator } from '@orpc/contract'
import * as z from 'zod'
import { Definition, Sink } from './pipeline-steps.ts'
import { ById, Link, route, ToFile } from './route.ts'
import { AbsolutePath, Id, Text } from './schemas.ts'

export const Pipeline = Definition.extend({
  id: Id,
  /** Its source starts it. It can be run by hand either way. */
  enabled: z.boolean(),
  /** An imported one does nothing but trials until it is. */
  approved: z.boolean(),
  /** For a built-in one, how many of its first steps come from Settings and cannot be changed here. */
  fixed: z.object({ transforms: z.number(), sinks: z.number() }).nullable(),
})
export type Pipeline = z.infer<typeof Pipeline>

export const Delivery = z.object({
  id: Id,
  run: Id.nullable(),
  createdAt: z.iso.datetime(),
  sink: Sink,
  text: z.string(),
  status: z.enum(['waiting', 'sent', 'failed']),
  attempts: z.number(),
  error: z.string().nullable(),
})
export type Delivery = z.infer<typeof Delivery>

export const Run = z.object({
  id: Id,
  pipeline: Id,
  createdAt: z.iso.datetime(),
  status: z.enum(['running', 'done', 'failed']),
  text: z.string(),
  notice: z.string().nullable(),
  deliveries: z.array(Delivery),
})
export type Run = z.infer<typeof Run>

const Input = z.object({ text: Text.optional(), path: AbsolutePath.optional(), name: z.string().max(500).optional() })

export const Tried = z.object({
  type: z.string(),
  text: z.string(),
  audioUrl: z.string().nullable(),
  notice: z.string().nullable(),
  ms: z.number(),
})
export type Tried = z.infer<typeof Tried>

export const Turn = z.object({ role: z.enum(['user', 'assistant']), text: z.string() })
export type Turn = z.infer<typeof Turn>

export const Talk = z.object({
  state: z.enum(['loading', 'listening', 'thinking', 'speaking']),
  turns: z.array(Turn),
  /** The turn under way, as far as it has been heard. */
  open: Turn.nullable(),
  problem: z.string().nullable(),
})
export type Talk = z.infer<typeof Talk>

export const pipelineContract = {
  pipelines: {
    list: route('GET', '/pipelines', "The user's pipelines, then the built-in ones").output(z.array(Pipeline)),
    get: route('GET', '/pipelines/{id}', 'One, by its id or name').input(ById).output(Pipeline),
    save: route('PUT', '/pipelines', 'Add one, or replace the one with this id')
      .input(Definition.extend({ id: Id.optional(), enabled: z.boolean().optional() }))
      .output(Pipeline),
    try: route('POST', '/pipelines/try', "Each transform's result, for a text or a file; nothing is delivered")
      .input(Input.extend({ transforms: Definition.shape.transforms }))
      .output(eventIterator(Tried)),
    run: route('POST', '/pipelines/{id}/run', 'Run it on a text or a file, and answer once each sink has been tried')
      .input(Input.extend({ id: Id }))
      .output(Run),
    history: route('GET', '/pipelines/{id}/runs', 'Its last runs, newest first').input(ById).output(z.array(Run)),
    export: route('POST', '/pipelines/{id}/export', 'Write it to a file, without its secrets')
      .input(ToFile.extend({ id: Id }))
      .output(Link),
    import: route('POST', '/pipelines/import', 'Add one from a file, not yet approved')
      .input(z.object({ path: AbsolutePath }))
      .output(Pipeline),
    approve: route('POST', '/pipelines/{id}/approve', 'Let an imported one run').input(ById).output(Pipeline),
    delete: route('DELETE', '/pipelines/{id}', 'Delete it; it can be restored for a day').input(ById).output(z.void()),
    restore: route('POST', '/pipelines/{id}/restore', 'Undo a delete').input(ById).output(z.void()),
  },

  outbox: {
    list: route('GET', '/outbox', 'The deliveries that have not arrived, oldest first').output(z.array(Delivery)),
    resend: route('POST', '/outbox/{id}/resend', 'Send one again now, to where its pipeline now points')
      .input(ById)
      .output(Delivery),
    discard: route('DELETE', '/outbox/{id}', 'Give one up').input(ById).output(z.void()),
  },

  conversation: {
    talk: route('POST', '/conversation', 'Talk with a voice through the microphone, until the caller leaves')
      .input(z.object({ voice: Id.optional() }))
      .output(eventIterator(Talk)),
    type: route('POST', '/conversation/text', 'Take a turn by typing')
      .input(z.object({ text: z.string().trim().min(1).max(4000) }))
      .output(z.void()),
    restate: route('POST', '/conversation/restate', "A text as a voice's character would put it")
      .input(z.object({ voice: Id.optional(), text: z.string().trim().min(1).max(4000) }))
      .output(z.object({ text: z.string() })),
  },
}
