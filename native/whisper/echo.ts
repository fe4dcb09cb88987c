const wordsOf = (text: string): string[] => text.toLowerCase().match(/[\p{L}\p{N}]+/gu) ?? []

/** Given little to hear, Whisper reads its prompt back. Three of its words in their order are taken for that. */
export function isEcho(text: string, prompt: string): boolean {
  const [heard, given] = [wordsOf(text), ` ${wordsOf(prompt).join(' ')} `]
  return heard.slice(2).some((_, at) => given.includes(` ${heard.slice(at, at + 3).join(' ')} `))
}
