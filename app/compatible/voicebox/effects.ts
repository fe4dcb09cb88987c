import * as z from 'zod'
import { EFFECT_TYPES, parametersOf, type EffectPreset } from '../../contract/effects.ts'
import { t } from '../../contract/messages.ts'
import type { Core } from '../../core.ts'
import { withEffects } from '../../effects/chain.ts'
import { writeSpeech } from '../../media/speech-files.ts'
import { temporaryFile } from '../../server/bodies.ts'
import type { Routes } from '../../server/call.ts'
import { fileResponse } from '../../server/responses.ts'
import { readWav } from '../../storage/wav.ts'
import { sameName } from '../../contract/format.ts'
import { conflict } from '../../contract/errors.ts'
import { extraOf, idOf, now, setExtra, stamp, uuidOf } from './extras.ts'
import { chainJson, chainOf, optional, RawChain, text } from './fields.ts'
import { Apply, sourceOf } from './history.ts'

function presetJson(core: Core, { id, name, chain, builtIn }: EffectPreset): object {
  const { description = null, created_at } = extraOf(core, 'preset', id)
  return {
    id: uuidOf(core, id),
    name,
    description,
    effects_chain: chainJson(chain) ?? [],
    is_builtin: builtIn,
    created_at: stamp(created_at),
  }
}

export const effectRoutes: Routes = {
  'GET /effects/available': () => ({
    effects: EFFECT_TYPES.map((type) => ({
      type,
      label: t(`effect.${type}`),
      description: t(`effect.${type}`),
      params: Object.fromEntries(
        parametersOf(type).map(({ name, usual, ...range }) => [
          name,
          { ...range, default: usual, description: t(`parameter.${name}`) },
        ]),
      ),
    })),
  }),
  'GET /effects/presets': ({ core }) =>
    core.effects
      .list()
      .sort((a, b) => (a.builtIn || b.builtIn ? Number(b.builtIn) - Number(a.builtIn) : a.name.localeCompare(b.name)))
      .map((preset) => presetJson(core, preset)),
  async 'POST /effects/presets'({ core, json }) {
    const { name, description, effects_chain } = await json(
      z.object({ name: text(100), description: optional(500), effects_chain: RawChain }),
    )
    if (core.effects.list().some((each) => sameName(each.name, name))) throw conflict(t('effects.nameTaken', { name }))
    const preset = core.effects.save({ name, chain: chainOf(effects_chain) })
    setExtra(core, 'preset', preset.id, { description, created_at: now() })
    return presetJson(core, preset)
  },
  'GET /effects/presets/:id': ({ core, param }) => presetJson(core, core.effects.find(idOf(param('id')))),
  async 'PUT /effects/presets/:id'({ core, param, json }) {
    const { name, description, effects_chain } = await json(
      z.object({ name: text(100).nullish(), description: optional(500), effects_chain: RawChain.nullish() }),
    )
    const before = core.effects.own(idOf(param('id')))
    const preset = core.effects.save({
      id: before.id,
      name: name ?? before.name,
      chain: effects_chain ? chainOf(effects_chain) : before.chain,
    })
    setExtra(core, 'preset', preset.id, { description: description ?? undefined })
    return presetJson(core, preset)
  },
  'DELETE /effects/presets/:id': ({ core, param }) => (
    core.effects.rows.delete(core.effects.own(idOf(param('id'))).id),
    { status: 'deleted' }
  ),
  async 'POST /effects/preview/:id'(call) {
    const { core, signal } = call
    const chain = chainOf((await call.json(Apply)).effects_chain)
    const [source, file] = [sourceOf(call), temporaryFile(core.links, signal)]
    call.hold('work')
    await writeSpeech(file, withEffects(readWav(core.generations.audioFile(source.id)), chain), signal)
    return fileResponse(call, file, 'audio/wav', 'preview.wav')
  },
}
