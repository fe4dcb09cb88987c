import { pinyin } from 'pinyin-pro'

const table = (pairs: string): Map<string, string> =>
  new Map(pairs.split(/\s+/).map((pair) => pair.split(':') as [string, string]))
const INITIALS = table('b:p p:pʰ d:t t:tʰ g:k k:kʰ h:x j:ʨ q:ʨʰ x:ɕ zh:ꭧ ch:ꭧʰ sh:ʂ r:ɻ z:ʦ c:ʦʰ')
const FINALS =
  table(`ao:au e:ɤ en:ən eng:əŋ er:ɚ ia:ja ian:jɛn iang:jaŋ iao:jau ie:je iong:jʊŋ iu:jou iou:jou o:wo ong:ʊŋ
  ua:wa uai:wai uan:wan uang:waŋ ui:wei uei:wei un:wən uen:wən ueng:wəŋ uo:wo ü:y üe:ɥe üan:ɥɛn ün:yn`)
const TONES = ['', '→', '↗', '↓', '↘']
const WORDS = new Intl.Segmenter('zh', { granularity: 'word' })

function sounds(syllable: string): string {
  const spelled = syllable
    .replace(/^([jqxy])u/, '$1ü')
    .replace(/^y([iü])|^w(u)/, '$1$2')
    .replace(/^y/, 'i')
    .replace(/^w/, 'u')
  const [, initial = '', final = '', tone] = /^([zcs]h|[^aeiouü])?(\D+)(\d)$/.exec(spelled) ?? []
  const vowel = final === 'i' && /^[zcsr]/.test(initial) ? 'ɨ' : (FINALS.get(final) ?? final.replace('ng', 'ŋ'))
  return (INITIALS.get(initial) ?? initial) + vowel.replace(/[nŋ]?$/, (nasal) => (TONES[Number(tone)] ?? '') + nasal)
}

/** Chinese characters in Kokoro's symbols. sherpa-onnx would leave them out, unless it had a lexicon. */
export function mandarinSymbols(characters: string): string {
  const syllables = pinyin(characters, { toneType: 'num', type: 'array' }).map(sounds)
  return Array.from(WORDS.segment(characters), ({ segment }) =>
    syllables.splice(0, Array.from(segment).length).join(''),
  ).join(' ')
}
