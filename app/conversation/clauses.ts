/** The first clause is cut at a word if no mark has come by this length, since the listener is waiting. */
const [FIRST_LONGEST, LONGEST] = [60, 300]

const SENTENCE_END = /(?<!\b(?:\p{Lu}\p{Ll}{0,2}|\d+|e\.g|i\.e))\.["')”]?(?=\s)|[!?…]["')”]?(?=\s)|[。！？\n]/u
const CLAUSE_END = /(?<=.{10})[,;:](?=\s)|(?<=.{4})[，、]/u

function cutOf(text: string, isFirst: boolean): number {
  const ends = [SENTENCE_END, ...(isFirst ? [CLAUSE_END] : [])].flatMap((pattern) => {
    const found = pattern.exec(text)
    return found ? [found.index + found[0].length] : []
  })
  const longest = isFirst ? FIRST_LONGEST : LONGEST
  return ends.length > 0 ? Math.min(...ends) : text.length > longest ? text.lastIndexOf(' ', longest) + 1 || longest : 0
}

/** Text that is still being written, in pieces that can be spoken as soon as each is whole. */
export async function* clausesAsWritten(
  pieces: AsyncIterable<string> | string[],
): AsyncGenerator<{ text: string; isLast: boolean }> {
  let [text, isFirst] = ['', true]
  for await (const piece of pieces) {
    text += piece
    for (let at; (at = cutOf(text, isFirst)) > 0; text = text.slice(at)) {
      if (!/[\p{L}\p{N}]/u.test(text.slice(0, at))) continue
      isFirst = false
      yield { text: text.slice(0, at).trim(), isLast: false }
    }
  }
  if (/[\p{L}\p{N}]/u.test(text)) yield { text: text.trim(), isLast: true }
}
