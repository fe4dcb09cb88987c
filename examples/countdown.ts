// antiphon agent run examples/countdown.ts
import { defineScript } from 'antiphon'

export default defineScript(({ channel }) => {
  void channel.audio.say('Say count, stop, or goodbye.')

  channel.on('final', async (text) => {
    if (/stop/i.test(text)) channel.audio.stop('counting')
    else if (/count/i.test(text))
      for (const number of [3, 2, 1]) void channel.audio.say(`${number}.`, { queue: 'counting' })
    else if (/good.?bye/i.test(text)) {
      await channel.audio.say('Goodbye.')
      channel.close()
    } else channel.send({ unknown: text })
  })
})
