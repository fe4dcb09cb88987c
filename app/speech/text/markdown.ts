import { LINE_END } from '../../contract/format.ts'
import { rewritten, table, type Rule } from './rules.ts'

const ENTITIES = table('amp:&, lt:<, gt:>, quot:", apos:\', nbsp: , mdash:—, ndash:–, hellip:…')

/** Rules and not a parser, since most input is plain text, in which an indent or a lone star means nothing. */
const RULES: Rule[] = [
  [LINE_END, '\n'],
  [/[^\S\n]+/g, ' '],
  [/^ | $/gm, ''],
  [/^---\n(?:[\w-]+:.*\n){1,50}---\n/, ''],
  [/<!--[^]{0,5000}?-->/g, ''],
  [/^(?:```|~~~).*$|^\[[^\]\n]{1,100}\]: \S+.*$|^[-=*_ ]{3,}$/gm, '\n'],
  [/^\|?[-:| ]{3,}$/gm, ''],
  [/^(?:> ?)+/gm, ''],
  [/^#{1,6} (.*?)(?: #+)?$/gm, '\n$1\n'],
  [/^[-*+•] (?:\[[ xX]\] )?/gm, '\n'],
  [/^(\d{1,3})[.)] /gm, '\n$1: '],
  [/^\|(.*)\|$/gm, (_, cells) => `\n${cells.trim().replace(/ ?\| ?/g, ', ')}\n`],
  [/!?\[([^\]\n]{0,500})\]\((?:[^()\n]|\([^()\n]{0,200}\)){0,2000}\)/g, '$1'],
  [/\[\^[^\]\n]{1,50}\]:?/g, ''],
  [/<((?:https?:\/\/|[\w.+-]{1,64}@)[^\s>]{1,2000})>/g, '$1'],
  [/(?<![\w\\])(\*{1,3}|_{1,3}|~~)(?=[^\s*_])(.{1,2000}?)(?<=\S)\1(?!\w)/g, '$2'],
  [/\\([^\w\s])/g, '$1'],
  [/`/g, ''],
]

/** The words of a Markdown text, with each heading, item and row as a paragraph. */
export function withoutMarkdown(text: string): string {
  return rewritten(text, RULES)
}

export function withoutEntities(text: string): string {
  return text.replace(/&(#?\w{2,7});/g, (entity, name: string) => {
    const code = name.startsWith('#') ? Number(`0${name.slice(1)}`) : NaN
    return code >= 32 && code <= 0x10ffff ? String.fromCodePoint(code) : (ENTITIES.get(name) ?? entity)
  })
}
