import * as z from 'zod'
import { Chain, type Effect } from '../../contract/effects.ts'
import { badRequest } from '../../contract/errors.ts'
import { idOf } from './extras.ts'

export const MEGABYTE = 1024 ** 2

/** Its framework takes "5" for 5, and "true" for true. */
export const number = (least: number, most: number): z.ZodType<number> =>
  z.preprocess(
    (value) => (typeof value === 'string' && value.trim() ? Number(value) : value),
    z.number().min(least).max(most),
  )
export const integer = (least = 0, most = Number.MAX_SAFE_INTEGER): z.ZodType<number> =>
  number(least, most).refine(Number.isInteger, 'Give a whole number.')
export const flag = z.union([z.boolean(), z.stringbool(), z.literal([0, 1]).transform(Boolean)])
export const text = (most: number): z.ZodString => z.string().min(1).max(most)
export const optional = (most: number): z.ZodType<string | null> => z.string().max(most).nullable().default(null)
export const Ref = z.string().max(200).transform(idOf)

export const Lang = z.enum('zh en ja ko de fr ru pt es it he ar da el fi hi ms nl no pl sv sw tr'.split(' '))
export const Engine = z.enum([
  'qwen',
  'luxtts',
  'chatterbox',
  'chatterbox_turbo',
  'tada',
  'kokoro',
  'qwen_custom_voice',
])
export const STT_SIZES = ['base', 'small', 'medium', 'large', 'turbo'] as const
export const LlmSize = z.enum(['0.6B', '1.7B', '4B'])

/** Only its outline: what is wrong within is a 400. */
export const RawChain = z.array(z.looseObject({ type: z.string() }))

export function chainOf(raw: unknown): Effect[] {
  const { data, error } = Chain.safeParse(raw)
  if (error) throw badRequest(`effects_chain: ${error.issues[0]!.message}`)
  return data
}

export const chainJson = (chain: Effect[]): object[] | null =>
  chain.length > 0 ? chain.map(({ type, enabled = true, params = {} }) => ({ type, enabled, params })) : null
