import { eventIterator } from '@orpc/contract'
import * as z from 'zod'
import { route } from './route.ts'
import { AbsolutePath, Id } from './schemas.ts'
import { Generation } from './speech-schemas.ts'

/** A program's own name for itself. It picks a voice, and proves nothing. */
export const AgentId = z.string().trim().min(1).max(64)

const AgentChoices = z.object({
  label: z.string().max(128).nullable(),
  /** Null is the usual one. */
  voice: Id.nullable(),
  /** Its words are restated in its voice's personality. */
  inCharacter: z.boolean(),
  /** It may open the microphone for an answer, if it also has the owner's token. */
  mayAsk: z.boolean(),
  perMinute: z.int().min(1).max(600),
})
export type AgentChoices = z.infer<typeof AgentChoices>

export const Agent = AgentChoices.extend({
  id: AgentId,
  createdAt: z.iso.datetime(),
  updatedAt: z.iso.datetime(),
  seenAt: z.iso.datetime().nullable(),
})
export type Agent = z.infer<typeof Agent>

export const Speaking = z.object({ name: z.string(), text: z.string() }).nullable()
export type Speaking = z.infer<typeof Speaking>

export const Utterance = z.object({
  agent: AgentId.optional(),
  text: z.string().max(50_000),
  voice: Id.optional(),
  language: Id.optional(),
  inCharacter: z.boolean().optional(),
})
export type Utterance = z.infer<typeof Utterance>

export const MovedIn = z.object({
  added: z.record(z.string(), z.number()),
  known: z.number(),
  problems: z.array(z.string()),
})
export type MovedIn = z.infer<typeof MovedIn>

export const agentContract = {
  agents: {
    list: route('GET', '/agents', 'The programs that have called, with their voices and permissions').output(
      z.array(Agent),
    ),
    set: route('PUT', '/agents', 'Add one, or change it')
      .input(AgentChoices.partial().extend({ id: AgentId }))
      .output(Agent),
    remove: route('POST', '/agents/remove', 'Forget one')
      .input(z.object({ id: AgentId }))
      .output(z.void()),
    speak: route('POST', '/agents/speak', 'Queue words to be heard once, in their turn')
      .input(Utterance)
      .output(Generation),
    ask: route('POST', '/agents/ask', 'Speak a question, and answer with what the user says')
      .input(Utterance)
      .output(z.object({ answer: z.string() })),
    setup: route('GET', '/agents/setup', 'The address and the command by which clients reach MCP').output(
      z.object({ origin: z.string(), command: z.array(z.string()) }),
    ),
  },

  importVoicebox: route('POST', '/import/voicebox', 'Copy in a Voicebox data folder, by default from its usual place')
    .input(z.object({ folder: AbsolutePath.optional() }))
    .output(eventIterator(z.object({ fraction: z.number(), result: MovedIn.optional() }))),
}
