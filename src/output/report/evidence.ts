// A counterexample laid out as small tables, for a terminal or for Markdown to draw.
import type { Counterexample, Outcome } from '../../core/pair/result.js'
import { count, printable, printableJson, shorten } from './text.js'

const rowLimit = 12
const cellLimit = 48

/** A small table to draw. Control characters in its text are already escaped. */
export interface Grid {
  readonly title: string
  readonly columns: readonly string[]
  readonly rows: readonly { readonly cells: readonly string[]; readonly marked: boolean }[]
  /** The columns that the other side lacks. */
  readonly markedColumns?: readonly string[]
  /** What was left out, or what there is in place of rows. */
  readonly footnote?: string
}

export interface CounterexampleLayout {
  /** Each argument, as `name = value`. */
  readonly arguments: readonly string[]
  readonly database: readonly Grid[]
  readonly functions: readonly Grid[]
  /** What `before` and `after` gave: their results, and each table that they wrote. */
  readonly comparisons: readonly (readonly [Grid, Grid])[]
  /** SQL that creates the rows and runs both sides. Its control characters are not escaped. */
  readonly script: string
}

interface TabularRows {
  readonly columns: readonly string[]
  readonly values: readonly (readonly unknown[])[]
}

function cell(value: unknown): string {
  if (value === null || value === undefined) return 'NULL'
  const text = typeof value === 'string' ? `'${printable(value.replaceAll("'", "''"))}'` : printableJson(value)
  return shorten(text, typeof value === 'string' ? cellLimit : 2 * cellLimit)
}

function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value)
}

function tabulate(rows: readonly unknown[], names?: readonly string[]): TabularRows {
  const [first] = rows
  if (Array.isArray(first)) {
    const values = rows.map((row): unknown[] => (Array.isArray(row) ? row : [row]))
    return { columns: names ?? first.map((_, index) => `${index + 1}`), values }
  }
  const columns = [...new Set(names ?? (isRecord(first) ? Object.keys(first) : []))]
  return { columns, values: rows.map((row) => columns.map((column) => (isRecord(row) ? row[column] : row))) }
}

/**
 * Builds a grid of at most `rowLimit` rows, keeping marked rows first. `folded` counts the columns that were left out.
 */
function grid(title: string, { columns, values }: TabularRows, marks: readonly boolean[] = [], folded = 0): Grid {
  const all = values.map((row, index) => ({ row, marked: marks[index] ?? false }))
  const kept = new Set(all.toSorted((a, b) => Number(b.marked) - Number(a.marked)).slice(0, rowLimit))
  const hidden = [
    ...(all.length > kept.size ? [count(all.length - kept.size, 'row')] : []),
    ...(folded > 0 ? [count(folded, 'column')] : []),
  ]
  return {
    title: printable(title),
    columns: columns.map(printable),
    rows: all.filter((entry) => kept.has(entry)).map(({ row, marked }) => ({ cells: row.map(cell), marked })),
    footnote: all.length === 0 ? 'no rows' : hidden.length > 0 ? `+ ${hidden.join(', ')}` : undefined,
  }
}

function inputTable(name: string, rows: readonly Record<string, unknown>[], relevant: readonly string[] = []): Grid {
  const all = Object.keys(rows[0] ?? {})
  const read = all.filter((column) => relevant.includes(column))
  // Even a table that is there only as a parent shows one column, so that its rows can be counted.
  const shown = rows.length === 0 ? relevant : read.length > 0 ? read : all.slice(0, 1)
  return grid(name, tabulate(rows, shown), [], Math.max(all.length - shown.length, 0))
}

/** A cell in a form in which equal numbers are equal, even if an engine gave one as text. */
function comparable(value: unknown): unknown {
  if (typeof value === 'number') return String(value)
  return typeof value === 'string' && /^-?\d+\.\d+$/.test(value) ? value.replace(/\.?0+$/, '') : value
}

/** For each row, whether the other side lacks a matching row. Duplicates are matched one to one. */
function unmatched(keys: readonly string[], otherKeys: readonly string[]): boolean[] {
  const partners = new Map<string, number>()
  for (const key of otherKeys) partners.set(key, (partners.get(key) ?? 0) + 1)
  return keys.map((key) => {
    const left = partners.get(key) ?? 0
    partners.set(key, left - 1)
    return left <= 0
  })
}

function compare(
  subject: string,
  sides: readonly [TabularRows, TabularRows],
  byName: boolean,
  ordered: boolean,
): [Grid, Grid] {
  const shared = sides[0].columns.filter((column) => sides[1].columns.includes(column))
  const keysOf = ({ columns, values }: TabularRows): string[] =>
    values.map((row) =>
      printableJson((byName ? shared.map((name) => row[columns.indexOf(name)]) : row).map(comparable)),
    )
  const side = (title: string, rows: TabularRows, other: TabularRows): Grid => {
    const [keys, otherKeys] = [keysOf(rows), keysOf(other)]
    const marks = ordered ? keys.map((key, index) => key !== otherKeys[index]) : unmatched(keys, otherKeys)
    const own = byName && other.columns.length > 0 ? rows.columns.filter((column) => !shared.includes(column)) : []
    return { ...grid(title, rows, marks), markedColumns: own.map(printable) }
  }
  return [side(`${subject}before`, sides[0], sides[1]), side(`${subject}after`, sides[1], sides[0])]
}

function outcomeGrid(title: string, { rows, columns, error }: Outcome): Grid {
  if (error === undefined) return grid(title, tabulate(rows ?? [], columns))
  return { title, columns: [], rows: [], footnote: `error: ${printable(error)}` }
}

/** What a whole function gave its caller. A list of objects is a table, and anything else is one line. */
function returnedGrids(before: Outcome, after: Outcome): [Grid, Grid] {
  const [left, right] = [before.returned, after.returned]
  if (Array.isArray(left) && Array.isArray(right) && left.concat(right).every(isRecord))
    return compare('returned by ', [tabulate(left), tabulate(right)], true, true)
  const line = (title: string, outcome: Outcome): Grid =>
    outcome.error === undefined
      ? { title: `returned by ${title}`, columns: [], rows: [], footnote: argumentText(outcome.returned) }
      : outcomeGrid(title, outcome)
  return [line('before', before), line('after', after)]
}

function comparisons({ before, after, difference }: Counterexample): [Grid, Grid][] {
  const areFunctions = before.rows === undefined && after.rows === undefined
  if (!areFunctions && (before.error !== undefined || after.error !== undefined)) {
    return [[outcomeGrid('before', before), outcomeGrid('after', after)]]
  }
  const written = [...new Set([...Object.keys(before.tables ?? {}), ...Object.keys(after.tables ?? {})])]
  const tables = written.map((name) => {
    const [left = [], right = []] = [before.tables?.[name], after.tables?.[name]]
    return compareWritten(name, left, right)
  })
  if (areFunctions) return [returnedGrids(before, after), ...tables]
  const [left = [], right = []] = [before.rows, after.rows]
  if (tables.length > 0 && left.length + right.length === 0 && difference !== 'columns') return tables
  const byName = !Array.isArray(left[0] ?? right[0])
  const sides = [tabulate(left, before.columns), tabulate(right, after.columns)] as const
  return [compare('', sides, byName, difference === 'order'), ...tables]
}

/** Of a wide table, shows the first column and those in which the two sides differ. */
function compareWritten(name: string, left: Record<string, unknown>[], right: Record<string, unknown>[]): [Grid, Grid] {
  const all = Object.keys(left[0] ?? right[0] ?? {})
  const valuesIn = (rows: Record<string, unknown>[], column: string): string =>
    printableJson(rows.map((row) => row[column]))
  const differing = all.filter((column, index) => index === 0 || valuesIn(left, column) !== valuesIn(right, column))
  const shown = left.length === right.length ? differing : all
  return compare(`${name}, as left by `, [tabulate(left, shown), tabulate(right, shown)], true, false)
}

function argumentText(value: unknown): string {
  return value === undefined ? 'undefined' : shorten(printableJson(value), 200)
}

function statement(label: string, { sql }: Outcome, writes: boolean): string {
  const text = sql.trim().replace(/;$/, '')
  if (text === '') return `-- ${label} runs no query`
  const ended = /--[^\n]*$/.test(text) ? `${text}\n;` : `${text};`
  // Both sides start from the same rows.
  return writes ? `-- ${label}\nBEGIN;\n${ended}\nROLLBACK;` : `-- ${label}\n${ended}`
}

export function layOutCounterexample(counterexample: Counterexample): CounterexampleLayout {
  const { tables, relevantColumns, inputs, functions = {}, setupSql, before, after } = counterexample
  const relevant = new Map(Object.entries(relevantColumns))
  const filled = new Map(Object.entries(tables).filter(([, rows]) => rows.length > 0))
  const writes = before.tables !== undefined || after.tables !== undefined
  return {
    arguments: Object.entries(inputs).map(([name, value]) => `${printable(name)} = ${argumentText(value)}`),
    database: [...new Set([...filled.keys(), ...relevant.keys()])].map((name) =>
      inputTable(name, filled.get(name) ?? [], relevant.get(name)),
    ),
    functions: Object.entries(functions).map(([name, calls]) => {
      const columns = [...(calls[0]?.arguments ?? []).map((_, index) => `argument ${index + 1}`), 'result']
      return grid(`${name}()`, { columns, values: calls.map((call) => [...call.arguments, call.result]) })
    }),
    comparisons: comparisons(counterexample),
    script: [setupSql.trim(), statement('before', before, writes), statement('after', after, writes)]
      .filter(Boolean)
      .join('\n'),
  }
}
