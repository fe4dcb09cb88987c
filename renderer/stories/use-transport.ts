import { useState } from 'react'
import { useTask } from '../components/use-task.ts'
import { client } from '../state/client.ts'
import { silenceAll } from '../state/sound.ts'

export interface Transport {
  position: number
  isPlaying: boolean
  play: (from: number) => void
  seek: (seconds: number) => void
  toggle: () => void
}

export function useTransport(id: string, duration: number): Transport {
  const [position, setPosition] = useState(0)
  const playing = useTask()
  const play = (from: number): void =>
    playing.start(async (signal) => {
      setPosition(from)
      await silenceAll()
      for await (const reached of await client.stories.play({ id, from }, { signal })) setPosition(reached)
    })
  return {
    position,
    play,
    isPlaying: playing.isRunning,
    seek: (seconds) => (playing.isRunning ? play : setPosition)(Math.max(0, seconds)),
    toggle: () => (playing.isRunning ? playing.cancel() : play(position > duration - 0.3 ? 0 : position)),
  }
}
