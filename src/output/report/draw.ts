// Tables and code frames, drawn with box characters.
import { stripVTControlCharacters } from 'node:util'
import { eastAsianWidth } from 'get-east-asian-width'
import { readText } from '../../core/read-text.js'
import { Problem } from '../../core/problem.js'
import type { Grid } from './evidence.js'
import type { Style } from './style.js'
import { printableLines, shorten } from './text.js'

const frameLimit = 24
const frameWidth = 200
const gap = 3

/**
 * The text's width in terminal columns. Loading the string-width package would add a third to the time of a cached run.
 */
function stringWidth(text: string): number {
  const visible = stripVTControlCharacters(text).replace(/[\p{Mn}\p{Cf}]/gu, '')
  return Array.from(visible).reduce((width, char) => width + eastAsianWidth(char.codePointAt(0) ?? 0), 0)
}

export function pad(text: string, width: number): string {
  return text + ' '.repeat(Math.max(width - stringWidth(text), 0))
}

export function widest(lines: readonly string[]): number {
  return lines.reduce((width, line) => Math.max(width, stringWidth(line)), 0)
}

/** Draws a table. `mark` is printed beside the marked rows, so that they show without colour too. */
export function drawGrid(grid: Grid, { colors }: Style, mark?: '-' | '+'): string[] {
  const { title, columns, rows, markedColumns = [], footnote } = grid
  const margin = mark ? '  ' : ''
  const accent = mark === '-' ? colors.red : colors.green
  if (columns.length === 0) return [margin + colors.bold(title), margin + (footnote ?? 'rows without columns')]

  const names = columns.map((name) => (markedColumns.includes(name) ? accent(`${mark ?? ''} ${name}`) : name))
  const widths = names.map((name, index) => widest([name, ...rows.map(({ cells }) => cells[index] ?? '')]))
  const rule = (left: string, middle: string, right: string): string =>
    margin + colors.dim(left + widths.map((width) => '─'.repeat(width + 2)).join(middle) + right)
  const bar = colors.dim('│')
  const line = (cells: readonly string[]): string =>
    `${bar}${widths.map((width, index) => ` ${pad(cells[index] ?? '', width)} `).join(bar)}${bar}`
  const body = rows.map(({ cells, marked }) =>
    marked && mark ? `${accent(mark)} ${line(cells.map((text) => accent(text)))}` : margin + line(cells),
  )
  return [
    margin + colors.bold(title),
    rule('┌', '┬', '┐'),
    margin + line(names),
    ...(body.length > 0 ? [rule('├', '┼', '┤'), ...body] : []),
    rule('└', '┴', '┘'),
    ...(footnote ? [margin + colors.dim(footnote)] : []),
  ]
}

/** Sets blocks side by side, as many as fit in the width. */
export function flow(blocks: readonly (readonly string[])[], width: number): string[] {
  const bands: string[][] = []
  for (const block of blocks) {
    const band = bands.at(-1)
    const offset = widest(band ?? []) + gap
    if (!band || offset + widest(block) > width) bands.push([...block])
    else block.forEach((line, index) => (band[index] = pad(band[index] ?? '', offset) + line))
  }
  return bands.flatMap((band, index) => (index === 0 ? band : ['', ...band]))
}

function sourceLines(file: string, read: (file: string) => string): string[] {
  try {
    return printableLines(read(file))
  } catch (error) {
    if (error instanceof Problem) return []
    throw error
  }
}

/** The statement that starts at this line, as far as indentation tells. Empty when the file cannot be read. */
export function codeFrame(file: string, line: number, { colors, readSource = readText }: Style): string[] {
  const [first, ...rest] = sourceLines(file, readSource).slice(line - 1, line + frameLimit)
  if (first === undefined) return []
  const depth = first.search(/\S|$/)
  const end = rest.findIndex((text) => text.trim() !== '' && text.search(/\S/) <= depth)
  const closes = /^\s*[)}\]`]/.test(rest[end] ?? '')
  const lines = [first, ...(end < 0 ? rest : rest.slice(0, closes ? end + 1 : end))]
  while (lines.at(-1)?.trim() === '') lines.pop()
  const digits = String(line + lines.length - 1).length
  return lines.map((text, index) => {
    const code = index === frameLimit ? '…' : shorten(text.slice(depth), frameWidth)
    const gutter = colors.dim(`${String(line + index).padStart(digits)} │`)
    return `${index === 0 ? colors.red('>') : ' '} ${gutter} ${code}`.trimEnd()
  })
}
