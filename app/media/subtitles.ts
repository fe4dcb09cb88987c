import { gapBetween, joinTexts, runsOf, wordsOrShares, type Segment, type Word } from '../contract/transcript.ts'

const ROW = 42
const [SHORTEST_SECONDS, LONGEST_SECONDS] = [0.3, 7]
const GAP_SECONDS = 1.5

type Format = 'srt' | 'vtt' | 'ass'

interface Cue {
  /** In hundredths of a second for ASS, and thousandths otherwise. */
  start: number
  end: number
  rows: string[]
  speaker?: string
}

/** One row, or the two that are nearest in length; nothing if it does not fit. */
function rowsOf(words: Word[]): string[] | undefined {
  if (joinTexts(words).length <= ROW) return [joinTexts(words)]
  const widest = (rows: string[]): number => Math.max(...rows.map(({ length }) => length))
  const [best] = words
    .map((_, at) => [joinTexts(words.slice(0, at)), joinTexts(words.slice(at))])
    .sort((a, b) => widest(a) - widest(b))
  return widest(best!) <= ROW ? best : undefined
}

function cuesOf(segments: Segment[], perSecond: number, withNames: boolean): Cue[] {
  const cues = segments.flatMap((segment, index) => {
    const { speaker, start } = segment
    const isNamed = withNames && speaker && speaker !== segments[index - 1]?.speaker && segment.text
    const words = [...(isNamed ? [{ start, end: start, text: `${speaker}:` }] : []), ...wordsOrShares(segment)].flatMap(
      (word) =>
        word.text.length <= ROW ? [word] : (word.text.match(/.{1,21}/gsu) ?? []).map((text) => ({ ...word, text })),
    )
    const splits = (before: Word, word: Word, run: Word[]): boolean =>
      word.end - run[0]!.start > LONGEST_SECONDS ||
      word.start - before.end > GAP_SECONDS ||
      !rowsOf([...run, word]) ||
      (/[.!?。！？]$/.test(before.text) && joinTexts(run).length + gapBetween(before.text, word.text).length > ROW)
    return runsOf(words, splits).map((run) => ({
      speaker,
      rows: rowsOf(run)!,
      start: Math.round(run[0]!.start * perSecond),
      end: Math.round(run.at(-1)!.end * perSecond),
    }))
  })
  // Two people can speak at once, but two cues must not show at once.
  let free = 0
  return cues
    .sort((a, b) => a.start - b.start)
    .map((cue, index) => {
      const start = Math.max(cue.start, free)
      free = Math.max(
        start + SHORTEST_SECONDS * perSecond,
        Math.min(cue.end, cues[index + 1]?.start ?? Infinity, start + LONGEST_SECONDS * perSecond),
      )
      return { ...cue, start, end: free }
    })
}

function stamp(ticks: number, perSecond: number, mark: string): string {
  const pad = (value: number, width = 2): string => String(Math.floor(value)).padStart(width, '0')
  const seconds = ticks / perSecond
  return `${pad(seconds / 3600, perSecond === 100 ? 1 : 2)}:${pad((seconds / 60) % 60)}:${pad(seconds % 60)}${mark}${pad(ticks % perSecond, Math.log10(perSecond))}`
}

const ASS_HEADER = `[Script Info]
ScriptType: v4.00+
PlayResX: 1920
PlayResY: 1080
WrapStyle: 2

[V4+ Styles]
Format: Name, Fontname, Fontsize, PrimaryColour, SecondaryColour, OutlineColour, BackColour, Bold, Italic, Underline, StrikeOut, ScaleX, ScaleY, Spacing, Angle, BorderStyle, Outline, Shadow, Alignment, MarginL, MarginR, MarginV, Encoding
Style: Default,Arial,56,&H00FFFFFF,&H00FFFFFF,&H00000000,&H80000000,0,0,0,0,100,100,0,0,1,3,0,2,60,60,50,1

[Events]
Format: Layer, Start, End, Style, Name, MarginL, MarginR, MarginV, Effect, Text
`

// SRT and ASS have no escapes, so what a player would take for markup is swapped for its look-alike.
const plain = (text: string): string =>
  text.replace(/[{}\\]/g, (mark) => String.fromCharCode(mark.charCodeAt(0) + 0xfee0)).replace(/\p{Cc}/gu, ' ')
const forSrt = (text: string): string =>
  plain(text)
    .replaceAll('-->', '→')
    .replace(/<(?=\S)/g, '‹')
const forVtt = (text: string): string =>
  text
    .replaceAll('&', '&amp;')
    .replaceAll('<', '&lt;')
    .replaceAll('>', '&gt;')
    .replace(/\p{Cc}/gu, ' ')

/** Cues have at most two rows of 42 characters, last at most seven seconds, and never overlap. */
export function subtitlesOf(segments: Segment[], format: Format, withNames = format === 'srt'): string {
  const perSecond = format === 'ass' ? 100 : 1000
  const blocks = cuesOf(segments, perSecond, withNames).map(({ start, end, rows, speaker = '' }, index) => {
    const times = [start, end].map((ticks) => stamp(ticks, perSecond, format === 'srt' ? ',' : '.'))
    if (format === 'ass')
      return `Dialogue: 0,${times.join()},Default,${plain(speaker).replaceAll(',', ' ')},0,0,0,,${rows.map(plain).join('\\N')}\n`
    const text =
      format === 'srt'
        ? rows.map(forSrt).join('\n')
        : (speaker && `<v ${forVtt(speaker)}>`) + rows.map(forVtt).join('\n')
    return `${index + 1}\n${times.join(' --> ')}\n${text}\n\n`
  })
  return { srt: '', vtt: 'WEBVTT\n\n', ass: ASS_HEADER }[format] + blocks.join('')
}
