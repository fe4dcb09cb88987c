import { eventIterator } from '@orpc/contract'
import * as z from 'zod'
import { DictationState, HandsFree, Language, Refined, Statistics, Term } from './dictation-schemas.ts'
import { Link, route, ToFile } from './route.ts'
import { AbsolutePath, Chord, Id, Text } from './schemas.ts'

export const dictationContract = {
  dictation: {
    state: route('GET', '/dictation', 'What dictation is doing').output(DictationState),
    toggle: route('POST', '/dictation/toggle', 'Start or stop a dictation, or accept the one under review')
      .input(
        z
          .object({ paste: z.boolean().optional(), mode: Id.optional(), only: z.enum(['start', 'stop']).optional() })
          .optional(),
      )
      .output(DictationState),
    listen: route(
      'POST',
      '/dictation/listen',
      'Start a dictation, and answer with its text in place of pasting it',
    ).output(z.object({ text: z.string() })),
    cancel: route('POST', '/dictation/cancel', 'Abandon the dictation').output(DictationState),
    accept: route('POST', '/dictation/accept', 'Insert the dictation under review, with any corrections')
      .input(z.object({ text: Text.optional() }))
      .output(z.void()),
    again: route('POST', '/dictation/again', 'Deliver the last dictation again').output(z.void()),
    handsFree: route('POST', '/dictation/hands-free', 'Listen for speech with no key, or say whether it does')
      .input(z.object({ state: HandsFree.optional() }))
      .output(z.object({ state: HandsFree })),
    attach: route(
      'POST',
      '/dictation/attach',
      'Hear each dictation; while attached, use another chord (null for none) or paste nothing',
    )
      .input(
        z.object({
          hotkey: Chord.nullable().optional(),
          paste: z.boolean().optional(),
          mode: Id.optional(),
          handsFree: z.boolean().optional(),
        }),
      )
      .output(eventIterator(z.object({ type: z.enum(['ready', 'text', 'notice']), text: z.string() }))),
  },

  refine: route('POST', '/refine', 'The clean-up that dictation applies')
    .input(
      z.object({
        text: Text,
        mode: Id.optional(),
        language: Language.optional(),
        group: Id.optional(),
        selected: Text.optional(),
        clipboard: Text.optional(),
      }),
    )
    .output(Refined),

  vocabulary: {
    list: route('GET', '/vocabulary', 'Words, replacements, patterns and snippets').output(z.array(Term)),
    add: route('POST', '/vocabulary', 'Add an entry, or change it').input(Term).output(z.void()),
    remove: route('POST', '/vocabulary/remove', 'Remove an entry').input(Term).output(z.void()),
    suggestions: route('GET', '/vocabulary/suggestions', 'Entries that corrections in Captures call for').output(
      z.array(Term),
    ),
    import: route('POST', '/vocabulary/import', 'Add the rows of a CSV file')
      .input(z.object({ path: AbsolutePath, encoding: Id.optional() }))
      .output(z.object({ added: z.number(), problems: z.array(z.string()) })),
    export: route('POST', '/vocabulary/export', 'Write it as CSV').input(ToFile).output(Link),
  },

  statistics: {
    get: route('GET', '/statistics', 'Words, speed, time saved and streaks').output(Statistics),
    reset: route('DELETE', '/statistics', 'Forget them').output(z.void()),
  },
}
