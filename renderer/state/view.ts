import { createSlice, type PayloadAction } from '@reduxjs/toolkit'
import type { CaptureFilter } from '../../app/contract/capture-contract.ts'
import type { Effect } from '../../app/contract/effects.ts'
import type { Definition } from '../../app/contract/pipeline-steps.ts'

export interface Notice {
  text: string
  isError?: boolean
  /** Until it is dismissed, as errors and undos do. */
  stays?: boolean
  undo?: () => Promise<unknown>
}

/** What is in Generate's editor. Without a language or effects, the voice's own apply. */
export interface Draft {
  text: string
  speed: number
  language?: string
  effects?: Effect[]
}

export const DRAFT_KEY = 'draft'

interface View {
  workspace: string
  section: string
  isPaletteOpen: boolean
  notice: Notice | null
  captureSearch: string
  captureFilter: CaptureFilter
  captureId: string | null
  draft: Draft
  historySearch: string
  onlyFavourites: boolean
  generationId: string | null
  voiceId: string | null
  storyId: string | null
  pipelineId: string | null
  /** Edits that are not saved yet, by pipeline. */
  pipelineDrafts: Record<string, Definition | undefined>
  talkingTo: { id: string; name: string } | null
  makingVoice: 'mix' | { capture?: string } | null
}

const initialState: View = {
  workspace: location.hash.slice(1),
  section: '',
  isPaletteOpen: false,
  notice: null,
  captureSearch: '',
  captureFilter: {},
  captureId: null,
  draft: { text: localStorage.getItem(DRAFT_KEY) ?? '', speed: 1 },
  historySearch: '',
  onlyFavourites: false,
  generationId: null,
  voiceId: null,
  storyId: null,
  pipelineId: null,
  pipelineDrafts: {},
  talkingTo: null,
  makingVoice: null,
}

/** What this window shows. Only the draft's text outlives it. */
export const view = createSlice({
  name: 'view',
  initialState,
  reducers: {
    changed: (state, { payload }: PayloadAction<Partial<View>>) => ({ ...state, ...payload }),
  },
})
