import { mkdirSync, writeFileSync } from 'node:fs'
import path from 'node:path'
import { figureText, type Verdict } from './figures.ts'

type Results = Record<string, Verdict[]>

const [ROW, LABELS, TO_TARGET, LONGEST] = [24, 560, 180, 2]

function table(machine: string, results: Results): string {
  const rows = Object.entries(results).flatMap(([name, verdicts]) =>
    verdicts.map(({ measure, value, bound, target, isMet }) =>
      [name, measure, figureText(value), `${bound} ${target}`, isMet ? 'met' : '**missed**'].join(' | '),
    ),
  )
  const lines = ['Benchmark | Measure | Figure | Target | Verdict', '- | - | - | - | -', ...rows]
  return [
    machine,
    '',
    ...lines.map((line) => `| ${line} |`),
    '',
    '![Each figure against its target](chart.svg)',
    '',
  ].join('\n')
}

/** Each bar is the share of its target that a figure uses, so one that crosses the line is a miss. */
function chart(results: Results): string {
  const verdicts = Object.values(results).flat()
  const bars = verdicts.map(({ measure, value, bound, target, isMet }, index) => {
    const share = bound === 'at most' ? value / target : target / value
    const [y, width] = [ROW * (index + 1.5), TO_TARGET * Math.max(0, Math.min(LONGEST, share || 0))]
    return `<text x="${LABELS - 8}" y="${y + 13}" text-anchor="end">${measure.replace(/[&<]/g, (mark) => `&#${mark.charCodeAt(0)};`)}</text>
<rect x="${LABELS}" y="${y}" width="${width}" height="${ROW - 7}" fill="${isMet ? '#5b57d9' : '#c4372f'}"/>
<text x="${LABELS + Math.max(width, TO_TARGET) + 6}" y="${y + 13}">${figureText(value)}${isMet ? '' : ', missed'}</text>`
  })
  const [line, height] = [LABELS + TO_TARGET, ROW * (verdicts.length + 2)]
  return `<svg xmlns="http://www.w3.org/2000/svg" width="${LABELS + LONGEST * TO_TARGET + 100}" height="${height}" font-family="sans-serif" font-size="12">
<rect width="100%" height="100%" fill="white"/>
${bars.join('\n')}
<text x="${line}" y="18" text-anchor="middle">target</text><path d="M${line} ${ROW}V${height}" stroke="black"/>
</svg>
`
}

export function writeReport(folder: string, machine: string, results: Results): void {
  mkdirSync(folder, { recursive: true })
  writeFileSync(path.join(folder, 'table.md'), table(machine, results))
  writeFileSync(path.join(folder, 'chart.svg'), chart(results))
}
