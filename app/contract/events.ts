import * as z from 'zod'
import { Speaking } from './agent-contract.ts'
import { MeetingState } from './capture-contract.ts'
import { DictationState, HandsFree } from './dictation-schemas.ts'
import { Id, Model, Readiness } from './schemas.ts'
import { Settings } from './settings.ts'

export const StoredList = z.enum([
  'captures',
  'generations',
  'voices',
  'effects',
  'stories',
  'pronunciations',
  'vocabulary',
  'statistics',
  'speakers',
  'agents',
  'pipelines',
  'runs',
  'outbox',
  'providers',
  'team',
  'update',
])
export type StoredList = z.infer<typeof StoredList>

export const AppEvent = z.discriminatedUnion('type', [
  z.object({ type: z.literal('dictation'), state: DictationState }),
  z.object({ type: z.literal('handsFree'), handsFree: HandsFree }),
  z.object({ type: z.literal('meeting'), meeting: MeetingState }),
  z.object({ type: z.literal('agent'), speaking: Speaking }),
  z.object({ type: z.literal('level'), level: z.number() }),
  z.object({ type: z.literal('readiness'), readiness: Readiness }),
  z.object({ type: z.literal('settings'), settings: Settings }),
  z.object({ type: z.literal('models'), models: z.array(Model) }),
  /** A stored list has changed; whoever shows it asks again. */
  z.object({ type: z.literal('changed'), what: StoredList }),
  z.object({ type: z.literal('progress'), id: Id, fraction: z.number() }),
  z.object({ type: z.literal('playback'), isPlaying: z.boolean(), problem: z.string().optional() }),
])
export type AppEvent = z.infer<typeof AppEvent>
