import type { ProviderKind } from '../../contract/provider-contract.ts'
import type { Adapter } from '../adapter.ts'
import { anthropic } from './anthropic.ts'
import { antiphon } from './antiphon.ts'
import { deepgram } from './deepgram.ts'
import { elevenlabs } from './elevenlabs.ts'
import { openai } from './openai.ts'
import { volcengine } from './volcengine.ts'

export const ADAPTERS: Record<ProviderKind['protocol'], Adapter> = {
  anthropic,
  antiphon,
  deepgram,
  elevenlabs,
  openai,
  volcengine,
}
