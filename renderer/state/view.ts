import { createSlice, type PayloadAction } from '@reduxjs/toolkit'

export interface Notice {
  text: string
  isError?: boolean
  undo?: () => Promise<unknown>
}

interface View {
  workspace: string
  isPaletteOpen: boolean
  notice: Notice | null
  captureSearch: string
  captureId: string | null
}

const initialState: View = {
  workspace: location.hash.slice(1),
  isPaletteOpen: false,
  notice: null,
  captureSearch: '',
  captureId: null,
}

/** What this window shows. None of it is stored. */
export const view = createSlice({
  name: 'view',
  initialState,
  reducers: {
    changed: (state, { payload }: PayloadAction<Partial<View>>) => ({ ...state, ...payload }),
  },
})
