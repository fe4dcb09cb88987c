import { badRequest } from '../../contract/errors.ts'
import { t } from '../../contract/messages.ts'

/** Writing systems that are made of other scripts. */
const SCRIPTS: Record<string, string[]> = { Jpan: ['Hira', 'Kana'], Hans: ['Hani'], Hant: ['Hani'], Kore: ['Hang'] }
const MOST_LEFT_OUT = 0.3

/**
 * Matches what a voice cannot read in this language. Given those letters, an engine would spell out
 * their names or pass over them in silence.
 */
export function foreignLetters(language: string, readsKanji: boolean): RegExp {
  const script = new Intl.Locale(language.split('-')[0]!).maximize().script ?? 'Latn'
  const known = ['Latn', 'Zyyy', ...(SCRIPTS[script] ?? [script]), ...(script === 'Jpan' && readsKanji ? ['Hani'] : [])]
  return new RegExp(`(?:(?![${known.map((each) => `\\p{Script=${each}}`).join('')}])\\p{L}\\p{M}*)+`, 'gu')
}

/** Refuses a text that is mostly foreign. For a stray word, returns the warning. */
export function checkAlphabet(text: string, foreign: RegExp, voice: string, language: string): string[] {
  const runs = text.match(foreign)
  if (!runs) return []
  const example = [...new Set(runs)]
    .slice(0, 3)
    .map((run) => Array.from(run).slice(0, 12).join(''))
    .join(', ')
  if (language === 'ja' && /\p{Script=Han}/u.test(runs.join('')))
    throw badRequest(t('speech.noKanji', { voice, example }))
  if (runs.join('').length > MOST_LEFT_OUT * text.replace(/[^\p{L}\p{M}]/gu, '').length)
    throw badRequest(t('speech.foreignText', { voice, example }))
  return [t('speech.foreignWords', { voice, example })]
}
