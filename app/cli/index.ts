import { Command, CommanderError } from 'commander'
import manifest from '../../package.json' with { type: 'json' }
import { describe } from '../contract/errors.ts'
import { addAgentCommands } from './commands/agents.ts'
import { addCaptureCommands } from './commands/captures.ts'
import { addConversationCommands } from './commands/conversation.ts'
import { addDictationCommands } from './commands/dictate.ts'
import { addEffectCommands } from './commands/effects.ts'
import { addHistoryCommands } from './commands/history.ts'
import { addMeetingCommands } from './commands/meeting.ts'
import { addModelCommands } from './commands/models.ts'
import { addPipelineCommands } from './commands/pipelines.ts'
import { addPronounceCommands } from './commands/pronounce.ts'
import { addProviderCommands } from './commands/providers.ts'
import { addRefineCommands } from './commands/refine.ts'
import { addSayCommand } from './commands/say.ts'
import { addServeCommands } from './commands/serve.ts'
import { addSettingsCommands } from './commands/settings.ts'
import { addStatsCommand } from './commands/stats.ts'
import { addStoryCommands } from './commands/story.ts'
import { addStudioCommands } from './commands/studio.ts'
import { addSystemCommands } from './commands/system.ts'
import { addTeamCommands } from './commands/team.ts'
import { addTranscribeCommand } from './commands/transcribe.ts'
import { addVoiceCommands } from './commands/voices.ts'
import { clearProgress, interrupted, tell, UsageError } from './terminal.ts'

const program = new Command('antiphon')
  .description(manifest.description)
  .version(manifest.version)
  .exitOverride()
  .configureOutput({
    outputError: (text) => tell(`antiphon: ${describe(new Error(text.replace(/^error: /, '').trim()))} (see --help)`),
  })

for (const add of [
  addStudioCommands,
  addServeCommands,
  addDictationCommands,
  addRefineCommands,
  addStatsCommand,
  addTranscribeCommand,
  addCaptureCommands,
  addMeetingCommands,
  addSayCommand,
  addVoiceCommands,
  addStoryCommands,
  addHistoryCommands,
  addEffectCommands,
  addPronounceCommands,
  addPipelineCommands,
  addConversationCommands,
  addAgentCommands,
  addModelCommands,
  addProviderCommands,
  addTeamCommands,
  addSettingsCommands,
  addSystemCommands,
])
  add(program)

try {
  await program.parseAsync()
} catch (error) {
  if (error instanceof CommanderError) process.exitCode = error.exitCode === 0 ? 0 : 2
  else {
    if (!interrupted.aborted) tell(`antiphon: ${describe(error)}`)
    process.exitCode = error instanceof UsageError ? 2 : 1
  }
}
clearProgress()
