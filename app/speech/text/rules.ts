export type Rule = [pattern: RegExp, replacement: string | ((match: string, ...groups: string[]) => string)]

export function rewritten(text: string, rules: Rule[]): string {
  return rules.reduce((result, [pattern, replacement]) => result.replace(pattern, replacement as string), text)
}

/** "a:b, c:d" as a map. */
export function table(pairs: string): Map<string, string> {
  return new Map(pairs.split(/,\s+/).map((pair) => pair.split(':') as [string, string]))
}

/** A pattern that matches any of the texts as they are, the longest first. */
export function anyOf(texts: Iterable<string>): string {
  return [...texts]
    .sort((a, b) => b.length - a.length)
    .map((text) => text.replace(/[$()*+./?[\\\]^{|}]/g, '\\$&'))
    .join('|')
}
