import { useMemo, type ReactNode } from 'react'
import { t } from '../../app/contract/messages.ts'
import { charactersOf } from '../../app/contract/story/edits.ts'
import { voiceOf } from '../../app/contract/story/layout.ts'
import { splitQuotes } from '../../app/contract/story/quotes.ts'
import { Button } from '../components/button.tsx'
import { VoiceOptions } from '../components/choices.tsx'
import { Select } from '../components/controls.tsx'
import { useVoices } from '../state/queries.ts'
import { tintOf } from './colours.ts'
import type { OpenStory } from './use-story.ts'

export function CastPanel({ open: { story, edit } }: { open: OpenStory }): ReactNode {
  const voices = useVoices()
  const characters = charactersOf(story)
  const quotes = useMemo(() => splitQuotes(story), [story])
  const recast = (character: string, voice: string): void =>
    edit({ set: { cast: story.cast.map((part) => (part.character === character ? { character, voice } : part)) } })
  return (
    <div className="stack">
      {characters.length === 0 && <p className="muted">{t('stories.noCast')}</p>}
      {characters.map((character) => {
        const voice = voiceOf(story, character)
        return (
          <div key={character} className="part">
            <span className="character" style={tintOf(story, `voice:${character}`)}>
              {character}
            </span>
            <Select
              label={t('stories.voiceOf', { character })}
              value={voice}
              onChange={(chosen) => recast(character, chosen)}
            >
              {!voices.some(({ id }) => id === voice) && <option value={voice}>{t('stories.missingVoice')}</option>}
              <VoiceOptions voices={voices} />
            </Select>
          </div>
        )
      })}
      {Boolean(quotes.remove?.length) && <Button onClick={() => edit(quotes)}>{t('stories.splitQuotes')}</Button>}
    </div>
  )
}
