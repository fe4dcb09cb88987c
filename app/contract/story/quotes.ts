import { sameName } from '../format.ts'
import { charactersOf, linesOf, newLine } from './edits.ts'
import { NARRATOR, type Edit, type Story } from './schemas.ts'

const UNKNOWN = 'Dialogue'
const QUOTED = /(“[^“”]+”|"[^"]+"|„[^“”]+[“”]|«[^»]+»|(?<![\p{L}\p{N}])‘(?:[^‘’]|’(?=\p{L}))+’(?!\p{L}))/u
const SAID = 'said|asked|replied|answered|cried|shouted|whispered|called|muttered|added|continued|exclaimed|thought'
const NAME =
  '((?:Mrs?|Ms|Miss|Dr)\\.? \\p{Lu}\\p{Ll}+|(?!(?:He|She|They|It|We|You|The|And|But|Then)\\b)\\p{Lu}\\p{Ll}+)'
const ATTRIBUTION = new RegExp(`(?:${SAID}) (?:the )?${NAME}|${NAME} (?:${SAID})\\b`, 'u')

/** Gives the quoted speech in the narrator's lines to whoever the paragraph says spoke it. */
export function splitQuotes(story: Pick<Story, 'items'>): Edit {
  const known = charactersOf(story)
  const insert = linesOf(story).flatMap((line) => {
    // A word in quotes is a name or an irony; speech ends in a mark of its own.
    const parts = line.text
      .split(QUOTED)
      .map((text, index) => ({ text, isSpeech: index % 2 === 1 && /[,.!?…—].$/.test(text) }))
    if (line.character !== NARRATOR || line.cue || !parts.some(({ isSpeech }) => isSpeech)) return []
    const [, after, before] =
      ATTRIBUTION.exec(parts.map(({ text, isSpeech }) => (isSpeech ? '|' : text)).join('')) ?? []
    const named = after ?? before ?? UNKNOWN
    const speaker = known.find((character) => sameName(character, named)) ?? named
    const runs: { character: string; text: string }[] = []
    for (const { text, isSpeech } of parts) {
      const last = runs.at(-1)
      if (!isSpeech && last?.character === NARRATOR) last.text += text
      else runs.push(isSpeech ? { character: speaker, text: text.slice(1, -1) } : { character: NARRATOR, text })
    }
    const items = runs
      .filter(({ text }) => /[\p{L}\p{N}]/u.test(text))
      .map(({ character, text }) => ({ ...newLine(character, text.trim()), speed: line.speed }))
    return [{ after: line.id, items }]
  })
  return { remove: insert.map(({ after }) => after), insert }
}
