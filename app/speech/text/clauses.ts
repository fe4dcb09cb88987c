/** The silence after each kind of cut, in seconds. */
const GAPS = { word: 0, clause: 0.1, sentence: 0.3, paragraph: 0.6 }
/** In characters. Kokoro takes 510 sounds at most, and every voice flags on longer lines. */
const LONGEST = 220
const SHORTEST = 8

const SENTENCE_END = /(?<=[.!?…]["'”’»)]{0,2})(?<!\b[A-Z]\.) (?!\p{Ll})|(?<=[。！？।]["”」』]?)(?!["”」』]) ?/u
const CLAUSE_END = /[,;:.!?…]["'”’»)]? |[，、；：—]| [-–] /g
const BEFORE_PHRASE =
  / (?=(?:and|but|or|so|because|that|which|who|when|where|while|if|with|for|in|on|at|to|from|by|as|than|after|before|over|through|was|is|were|are|had|has)\b)/g
const AFTER_CONTENT = /(?<!\b(?:the|an?|of|to|in|on|at|for|and|or|my|his|her|its|our|your|their|very)) /gi
const WIDE = /[\p{Script=Han}\p{Script=Hira}\p{Script=Kana}\p{Script=Hang}]/u

export interface Clause {
  text: string
  /** The silence after it, in seconds. */
  gap: number
}

/** For a listener who is waiting: a short first piece, and each later one ready by the time that it is due. */
export interface Ramp {
  /** In characters. */
  first: number
  /** How many characters can be made in the time that one is heard. */
  growth: number
}

function cutOf(sentence: string, limit: number, isEager: boolean): { at: number; gap: number } {
  const head = sentence.slice(0, limit + 1)
  const ends = (pattern: RegExp, least: number): number[] =>
    Array.from(head.matchAll(pattern), (match) => match.index + match[0].length).filter(
      (at) => at >= least && sentence.length - at >= SHORTEST,
    )
  const clause = ends(CLAUSE_END, isEager ? SHORTEST : limit / 4).at(-1)
  if (clause) return { at: clause, gap: GAPS.clause }
  const at = ends(BEFORE_PHRASE, limit / 2).at(-1) ?? ends(AFTER_CONTENT, SHORTEST).at(-1) ?? ends(/ /g, 1).at(-1)
  return { at: at ?? (/[\udc00-\udfff]/.test(sentence[limit]!) ? limit - 1 : limit), gap: GAPS.word }
}

/** Cuts text into pieces that a voice can take. `spoken` is the number of characters before it. */
export function* clausesOf(
  paragraph: string,
  { first, growth }: Ramp = { first: LONGEST, growth: 0 },
  spoken = 0,
): Generator<Clause> {
  const sentences = paragraph.split(SENTENCE_END).filter((sentence) => /[\p{L}\p{N}]/u.test(sentence))
  for (const [index, sentence] of sentences.entries()) {
    const width = WIDE.test(sentence) ? 3 : 1
    for (let rest = sentence; rest;) {
      const limit = Math.floor(Math.min(LONGEST, first + growth * spoken) / width)
      const isLast = rest.length <= limit + SHORTEST
      const { at, gap } = isLast
        ? { at: rest.length, gap: index === sentences.length - 1 ? GAPS.paragraph : GAPS.sentence }
        : cutOf(rest, limit, spoken === 0 && growth > 0)
      const text = rest.slice(0, at).trim()
      // A voice drops its pitch at the end of a line, unless a comma says that more is coming.
      if (/[\p{L}\p{N}]/u.test(text))
        yield { text: /[\p{L}\p{N}]$/u.test(text) ? `${text}${isLast ? '.' : ','}` : text, gap }
      spoken += at * width
      rest = rest.slice(at)
    }
  }
}
