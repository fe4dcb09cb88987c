import { randomUUID } from 'node:crypto'
import { joinTexts, runsOf, type Segment, type Transcript, type Word } from '../../contract/transcript.ts'
import type { Listening } from './options.ts'

const PARAGRAPH_GAP_SECONDS = 1.5

type Said = Word & { speaker?: number; isTimed: boolean }

const bare = (text: string): string =>
  text.toLowerCase().replace(/(?<![\p{L}\p{N}])\p{P}+|[.,!?;:"、。，！？]+(?![\p{L}\p{N}])/gu, '')
const isPunctuated = ({ punctuate, smart_format, paragraphs }: Listening): boolean =>
  punctuate || smart_format || paragraphs
const spanOf = (run: Said[]): { start: number; end: number } => ({ start: run[0]!.start, end: run.at(-1)!.end })

/** Where a model times no words, each segment stands as one, and is left out of `words`. */
export function wordsOf(
  segments: Segment[],
  options: Listening,
  speakerOf: (segment: Segment) => number | undefined,
): Said[] {
  return segments
    .flatMap((segment) =>
      (segment.words ?? [segment]).map((word) => ({
        ...word,
        speaker: speakerOf(segment),
        isTimed: segment.words !== undefined,
      })),
    )
    .filter(
      ({ text }) =>
        options.filler_words ||
        options.language.slice(0, 2) !== 'en' ||
        options.recognition.language === 'auto' ||
        !/^(uh|um)$/.test(bare(text)),
    )
}

export function alternativeOf(
  words: Said[],
  options: Listening,
): { transcript: string; confidence: number | null; words: object[] } {
  const measured = words.filter(({ confidence }) => confidence !== undefined)
  return {
    transcript: isPunctuated(options) ? joinTexts(words) : bare(joinTexts(words)),
    confidence:
      words.length === 0
        ? 0
        : measured.length === 0
          ? null
          : measured.reduce((sum, { confidence }) => sum + confidence!, 0) / measured.length,
    words: words
      .filter((word) => word.isTimed)
      .map(({ text, start, end, confidence = null, speaker }) => ({
        word: bare(text),
        start,
        end,
        confidence,
        speaker,
        ...(isPunctuated(options) && { punctuated_word: text }),
      })),
  }
}

function paragraphsOf(words: Said[]): object {
  const ends = ({ text }: Said): boolean => /[.!?。！？]$/.test(text)
  const runs = runsOf(words, (a, b) => a.speaker !== b.speaker || (ends(a) && b.start - a.end > PARAGRAPH_GAP_SECONDS))
  return {
    transcript: runs
      .map((run) => `\n${run[0]!.speaker === undefined ? '' : `Speaker ${run[0]!.speaker}: `}${joinTexts(run)}`)
      .join('\n'),
    paragraphs: runs.map((run) => ({
      ...spanOf(run),
      speaker: run[0]!.speaker,
      num_words: run.length,
      sentences: runsOf(run, ends).map((sentence) => ({ ...spanOf(sentence), text: joinTexts(sentence) })),
    })),
  }
}

export function resultsOf({ segments, language }: Transcript, options: Listening): object {
  const names = [...new Set(segments.map(({ speaker }) => speaker))]
  const words = wordsOf(segments, options, ({ speaker }) =>
    speaker === undefined ? undefined : names.indexOf(speaker),
  )
  const alternative = {
    ...alternativeOf(words, options),
    ...((options.paragraphs || options.smart_format) && { paragraphs: paragraphsOf(words) }),
  }
  const utterances = runsOf(words, (a, b) => a.speaker !== b.speaker || b.start - a.end > options.utt_split)
  return {
    channels: [
      { alternatives: [alternative], ...(options.recognition.language === 'auto' && { detected_language: language }) },
    ],
    ...(options.utterances && {
      utterances: utterances.map((run) => ({
        ...spanOf(run),
        ...alternativeOf(run, options),
        channel: 0,
        speaker: run[0]!.speaker,
        id: randomUUID(),
      })),
    }),
  }
}
