import { Headphones, VolumeX } from 'lucide-react'
import type { ReactNode } from 'react'
import { t } from '../../app/contract/messages.ts'
import { trackSettings } from '../../app/contract/story/layout.ts'
import type { Sound, Track } from '../../app/contract/story/schemas.ts'
import { Button } from '../components/button.tsx'
import { tintOf } from './colours.ts'
import type { Desk } from './timeline-commands.ts'

export function TrackHeads({ desk: { open, onSelect }, tracks }: { desk: Desk; tracks: string[] }): ReactNode {
  const { story, layout, edit } = open
  return (
    <div className="track-heads">
      {tracks.map((id) => {
        const track = trackSettings(story, id)
        const name = id.startsWith('voice:') ? id.slice('voice:'.length) : t(`stories.track.${id as Sound['track']}`)
        const change = (changes: Partial<Track>): void =>
          edit({ set: { tracks: [...story.tracks.filter((each) => each.id !== id), { ...track, ...changes }] } })
        return (
          <div key={id} className="row">
            <button
              type="button"
              className="plain character grow"
              style={tintOf(story, id)}
              title={t('timeline.selectTrack', { name })}
              onClick={() => onSelect(layout.clips.filter((clip) => clip.track === id))}
            >
              {name}
            </button>
            <Button
              tone="quiet"
              icon={VolumeX}
              label={t('timeline.muteTrack', { name })}
              aria-pressed={track.muted}
              onClick={() => change({ muted: !track.muted })}
            />
            <Button
              tone="quiet"
              icon={Headphones}
              label={t('timeline.soloTrack', { name })}
              aria-pressed={track.solo}
              onClick={() => change({ solo: !track.solo })}
            />
          </div>
        )
      })}
    </div>
  )
}
