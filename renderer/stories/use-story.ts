import { useEffect, useMemo, useState } from 'react'
import { keyOf, layOut, voiceOf, type Layout } from '../../app/contract/story/layout.ts'
import type { Edit, Line, Spoken, StoryView } from '../../app/contract/story/schemas.ts'
import { client } from '../state/client.ts'
import { attempt, show, useStore } from '../state/store.ts'

type Heard = Record<string, Spoken | null>

export interface OpenStory extends StoryView {
  id: string
  layout: Layout
  /** By a line's key. */
  spoken: Heard
  spokenOf: (line: Line) => Spoken | undefined
  /** For what needs to know that the edit is saved. */
  save: (edit: Edit) => Promise<void>
  edit: (edit: Edit) => void
}

/** A mirror of one story. The core speaks its lines for as long as this is in use. */
export function useStory(id: string): OpenStory | undefined {
  const [view, setView] = useState<StoryView>()
  const [spoken, setSpoken] = useState<Heard>({})
  const isConnected = useStore((state) => state.live.connection === 'open')

  useEffect(() => {
    const stop = new AbortController()
    async function follow(): Promise<void> {
      for await (const event of await client.stories.follow({ id }, { signal: stop.signal })) {
        if (event.view) setView(event.view)
        setSpoken((before) => ({ ...before, ...event.spoken }))
      }
    }
    // A lost connection is told by the status bar, and followed again when it is back.
    if (isConnected) follow().catch((error: { code?: string }) => error.code === 'NOT_FOUND' && show({ storyId: null }))
    return () => stop.abort()
  }, [id, isConnected])

  return useMemo(() => {
    if (!view) return undefined
    const save = (edit: Edit): Promise<void> => client.stories.edit({ id, ...edit })
    return {
      ...view,
      id,
      spoken,
      layout: layOut(view.story, (key) => spoken[key]?.duration),
      spokenOf: (line) => spoken[keyOf(line, voiceOf(view.story, line.character))] ?? undefined,
      save,
      edit: (edit) => attempt(save(edit)),
    }
  }, [id, view, spoken])
}
