// The listing of `verieql scan`.
import { reasonWithCall, type ScanReport, type ScannedQuery } from '../../commands/scan/listing.js'
import type { Style } from './style.js'
import { count, indent, printable, printableJson, printableLines } from './text.js'

const rankedReasons = 20

export function jsonScan({ queries, errors, notes }: ScanReport): string {
  const extra = { notes: notes.length > 0 ? notes : undefined, errors: errors.length > 0 ? errors : undefined }
  return `${printableJson({ formatVersion: 1, queries, ...extra }, 2)}\n`
}

/** Plain brackets would look like SQL's own. */
function withOptionalParts(sql: string, spans: ScannedQuery['optional'] = []): string {
  return spans.reduceRight(
    (text, [start, end]) => `${text.slice(0, start)}⟦${text.slice(start, end)}⟧${text.slice(end)}`,
    sql,
  )
}

function queryLines(query: ScannedQuery, { colors }: Style): string[] {
  const { id, file, line, kind, status, sql, optional } = query
  const tint = { ok: colors.green, unsupported: colors.yellow, invalid: colors.red }[status]
  const mark = { ok: '✓', unsupported: '!', invalid: '✗' }[status]
  const name = id.startsWith(file) ? id.slice(file.length).replace(/^[#:\s]+/, '') : id
  return [
    `${tint(mark)} ${printable(`${file}:${line}`)}  ${colors.bold(printable(name))}  ${colors.dim(kind)}`,
    ...(status === 'ok' ? [] : [`    ${tint(`${status}: ${printable(reasonWithCall(query))}`)}`]),
    ...indent(sql === undefined ? [] : printableLines(withOptionalParts(sql, optional).trim()).map(colors.dim), 4),
  ]
}

/** The reason without its file and line, so that one cause in many places is counted together. */
function withoutPlace(reason: string): string {
  return reason.replace(/^.+?\.\w+:\d+(:\d+)?: /, '').replace(/,? \(?at (line \d+|\S+:\d+).*$/, '')
}

function reasonLines(queries: readonly ScannedQuery[], { colors }: Style): string[] {
  const counts = new Map<string, number>()
  for (const { status, reason = status } of queries) {
    if (status !== 'ok') counts.set(withoutPlace(reason), (counts.get(withoutPlace(reason)) ?? 0) + 1)
  }
  if (counts.size === 0) return []
  const ranked = [...counts].sort((a, b) => b[1] - a[1])
  return [
    colors.cyan('Why queries do not translate'),
    ...ranked.slice(0, rankedReasons).map(([reason, times]) => `${String(times).padStart(5)}  ${printable(reason)}`),
    ...(ranked.length > rankedReasons ? [`       and ${count(ranked.length - rankedReasons, 'other reason')}`] : []),
  ]
}

function share(queries: readonly ScannedQuery[]): string {
  const translated = queries.filter(({ status }) => status === 'ok').length
  return `${translated} of ${queries.length} (${Math.floor((100 * translated) / queries.length)}%)`
}

function summaryLines(queries: readonly ScannedQuery[], { colors }: Style): string[] {
  if (queries.length === 0) return ['No queries found']
  const kinds = [...new Set(queries.map(({ kind }) => kind))]
  const byKind = kinds.map((kind) => `${kind} ${share(queries.filter((query) => query.kind === kind))}`)
  return [colors.bold(`Translated ${share(queries)}`), ...(kinds.length > 1 ? [colors.dim(byKind.join(', '))] : [])]
}

export function terminalScan({ queries, notes }: ScanReport, style: Style): string {
  const blocks = [
    queries.flatMap((query) => queryLines(query, style)),
    queries.some(({ optional }) => optional) ? [style.colors.dim('Only some calls send the parts in ⟦ ⟧.')] : [],
    reasonLines(queries, style),
    notes.map((note) => style.colors.dim(`Note: ${printable(note)}`)),
    summaryLines(queries, style),
  ]
  return blocks
    .filter((block) => block.length > 0)
    .map((block) => `${block.join('\n')}\n`)
    .join('\n')
}
