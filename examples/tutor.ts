// antiphon agent run examples/tutor.ts geography
import { defineScript } from 'antiphon'

export default defineScript(({ channel, logger, context }) => {
  const system = `You are a patient tutor of ${context.args[0] ?? 'anything'}. Answer in one or two sentences.`
  const history: { role: 'user' | 'assistant'; text: string }[] = []

  channel.on('speechStart', () => channel.audio.stop())
  channel.on('final', async (question) => {
    logger.info('Asked:', question)
    const heard = await channel.audio.say(channel.llm.stream(question, { system, history, maxTokens: 80 }))
    history.push({ role: 'user', text: question }, { role: 'assistant', text: heard })
  })
})
