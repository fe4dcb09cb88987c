import { CopyPlus, Magnet, Pause, Play, Scissors, Trash2, VolumeX, ZoomIn, ZoomOut } from 'lucide-react'
import type { ReactNode } from 'react'
import { clock } from '../../app/contract/format.ts'
import { t } from '../../app/contract/messages.ts'
import { shaped } from '../../app/contract/story/timeline-edits.ts'
import { Button } from '../components/button.tsx'
import { StoredSlider } from '../components/controls.tsx'
import { commandsOf, type Desk } from './timeline-commands.ts'

const SHAPES = {
  gain: { min: -30, max: 20, step: 1, unit: ' dB' },
  fadeIn: { min: 0, max: 5, step: 0.1, unit: ' s' },
  fadeOut: { min: 0, max: 5, step: 0.1, unit: ' s' },
}

export function TimelineToolbar({
  desk,
  snaps,
  onSnap,
}: {
  desk: Desk
  snaps: boolean
  onSnap: (snaps: boolean) => void
}): ReactNode {
  const { open, transport, clips, zoomBy } = desk
  const commands = commandsOf(desk)
  const [first] = clips
  return (
    <div className="timeline-toolbar row">
      <Button
        tone="primary"
        icon={transport.isPlaying ? Pause : Play}
        label={t(transport.isPlaying ? 'player.pause' : 'player.play')}
        disabled={open.layout.clips.length === 0}
        onClick={transport.toggle}
      />
      <span className="muted numbers">
        {clock(transport.position)} / {clock(open.layout.duration)}
      </span>
      <Button tone="quiet" icon={Scissors} label={t('timeline.split')} onClick={commands.split} />
      <Button
        tone="quiet"
        icon={CopyPlus}
        label={t('timeline.duplicate')}
        disabled={!first}
        onClick={commands.duplicate}
      />
      <Button
        tone="quiet"
        icon={VolumeX}
        label={t('timeline.mute')}
        disabled={!first}
        aria-pressed={Boolean(first?.piece.muted)}
        onClick={commands.mute}
      />
      <Button tone="quiet" icon={Trash2} label={t('timeline.remove')} disabled={!first} onClick={commands.remove} />
      <div className="row grow shapes">
        {first &&
          (['gain', 'fadeIn', 'fadeOut'] as const).map((name) => (
            <StoredSlider
              key={name + first.id}
              label={t(`timeline.${name}`)}
              {...SHAPES[name]}
              value={first.piece[name]}
              save={(value) => open.save(shaped(clips, { [name]: value }))}
            />
          ))}
      </div>
      <Button icon={Magnet} label={t('timeline.snap')} aria-pressed={snaps} onClick={() => onSnap(!snaps)} />
      <Button tone="quiet" icon={ZoomOut} label={t('timeline.zoomOut')} onClick={() => zoomBy(1 / 1.5)} />
      <Button tone="quiet" icon={ZoomIn} label={t('timeline.zoomIn')} onClick={() => zoomBy(1.5)} />
    </div>
  )
}
