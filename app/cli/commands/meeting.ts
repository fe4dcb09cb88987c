import type { Command } from 'commander'
import type { Transcribing } from '../../contract/capture-contract.ts'
import { inRunningApp } from '../connect.ts'
import { interrupted, print, tell } from '../terminal.ts'
import { finished } from './captures.ts'
import { transcribing } from './transcribe.ts'

export function addCommands(program: Command): void {
  const meeting = program
    .command('meeting')
    .description('record the microphone and the system audio, in the running app')
  transcribing(meeting.command('start [title]'))
    .description('start, and print the id of its capture')
    .action(async (title: string | undefined, options: Transcribing) => {
      const { id, notice } = (await (await inRunningApp()).meeting.start({ title, ...options }))!
      if (notice) tell(notice)
      print(id)
    })
  for (const name of ['pause', 'resume']) {
    meeting
      .command(name)
      .description(`${name} it`)
      .action(async () => void (await (await inRunningApp()).meeting.pause({ isPaused: name === 'pause' })))
  }
  meeting
    .command('mark [label]')
    .description('mark this moment')
    .action(async (text?: string) => (await inRunningApp()).meeting.mark({ text }))
  meeting
    .command('stop')
    .description('end it, and print the transcript once it is finished')
    .action(async () => {
      const client = await inRunningApp()
      const capture = await finished(await client.captures.wait(await client.meeting.stop(), { signal: interrupted }))
      if (capture.status === 'failed') throw new Error(capture.notice ?? '')
      print(String(await (await import('../../captures/documents.ts')).documentOf('txt', capture)).trimEnd())
    })
}
