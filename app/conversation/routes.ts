import { conflict, describe } from '../contract/errors.ts'
import { t } from '../contract/messages.ts'
import type { Talk } from '../contract/pipeline-contract.ts'
import { joinTexts } from '../contract/transcript.ts'
import type { Core } from '../core.ts'
import { streamOf } from '../events.ts'
import { api, NEVER } from '../implement.ts'
import { StreamTranscriber } from '../transcription/stream.ts'
import { inCharacter } from '../voices/personality.ts'
import { Conversation, TURN_TAKING, type Happening } from './conversation.ts'
import { roomOf } from './room.ts'

const routes = api.conversation

function after(talk: Talk, happening: Happening): Partial<Talk> {
  if (happening.type === 'turn') return { open: null, ...(happening.turn.role === 'user' && { problem: null }) }
  if (happening.type === 'partial') return { state: 'listening', open: { role: 'user', text: happening.text } }
  if (happening.type === 'problem') return { problem: describe(happening.error) }
  if (happening.type !== 'clause') return { state: happening.type === 'thinking' ? 'thinking' : 'listening' }
  return {
    state: 'speaking',
    open: { role: 'assistant', text: joinTexts([...(talk.open?.role === 'assistant' ? [talk.open] : []), happening]) },
  }
}

async function talkWith(
  core: Core,
  wanted: string | undefined,
  emit: (talk: Talk) => void,
  signal: AbortSignal,
): Promise<void> {
  const { voices, settings, languageModels, speech, handsFree } = core
  const voice = voices.find(wanted)
  if (core.conversation) throw conflict(t('talk.busy'))
  const room = roomOf(core, voice.output ?? settings.current.output)
  const prompt = voice.personality && t('talk.character', { name: voice.name, personality: voice.personality })
  let talk: Talk = { state: 'loading', turns: [], open: null, problem: null }
  const show = (changes: Partial<Talk>): void => emit((talk = { ...talk, ...changes, turns: [...conversation.turns] }))
  const conversation = (core.conversation = new Conversation(
    core,
    { line: room, voice, mind: { prompt } },
    signal,
    (happening) => show(after(talk, happening)),
  ))
  try {
    show({})
    await Promise.all([languageModels.warm(), speech.warm(voice)])
    // It would type all that the user says into some other program.
    if (handsFree.state === 'on') handsFree.set('muted')
    const ears = new StreamTranscriber(
      core,
      { ...TURN_TAKING, onStir: (is) => conversation.stir(is), language: settings.current.language ?? undefined },
      signal,
      async (event) => conversation.hear(event),
    )
    await room.listen(ears, signal, () => talk.state === 'loading' && show({ state: 'listening' }))
  } finally {
    core.conversation = undefined
  }
}

export const conversationRoutes = routes.router({
  talk: routes.talk.handler(({ input, context: { core }, signal }) =>
    streamOf(signal, (emit, stop) => talkWith(core, input.voice, emit, stop)),
  ),
  type: routes.type.handler(({ input, context: { core } }) => {
    if (!core.conversation) throw conflict(t('talk.none'))
    core.conversation.type(input.text)
  }),
  restate: routes.restate.handler(async ({ input, context: { core }, signal = NEVER }) => ({
    text: await inCharacter(core, core.voices.find(input.voice), input.text, signal),
  })),
})
