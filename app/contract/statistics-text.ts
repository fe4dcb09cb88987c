import type { Statistics } from './dictation-schemas.ts'
import { t } from './messages.ts'

export function timeSaved(minutes: number): string {
  const [value, unit] = minutes >= 90 ? [minutes / 60, 'hour'] : [minutes, 'minute']
  return value.toLocaleString(undefined, { style: 'unit', unit, maximumFractionDigits: 1 })
}

export function statisticsText({ milestone, days: _days, ...figures }: Statistics): string {
  if (figures.words === 0) return t('statistics.empty')
  const [words, reached, next, left] = [
    figures.words,
    milestone.reached,
    milestone.next,
    milestone.next - figures.words,
  ].map((count) => count.toLocaleString())
  return [
    t('statistics.summary', { ...figures, words: words!, saved: timeSaved(figures.minutesSaved) }),
    ...(milestone.reached > 0 ? [t('statistics.reached', { reached: reached! })] : []),
    t('statistics.milestone', { next: next!, left: left! }),
  ].join(' ')
}
