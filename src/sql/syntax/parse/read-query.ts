import { range } from '../../../core/algebra/lists.js'
import { invalid, unsupported } from '../../../core/problem.js'
import type { Body, Expr, Limit, QuerySyntax, SelectSyntax, SetOperation } from '../ast.js'
import {
  fields,
  indexOf,
  isSet,
  leafOf,
  list,
  only,
  optional,
  unknownSyntax,
  variant,
  type TreeReader,
} from './json.js'
import { readOrder, readWindow } from './read-call.js'
import { readAlias, readFrom } from './read-from.js'
import { readItems } from './read-items.js'
import { readWrite } from './read-write.js'

const MAX_GROUPING_SETS = 256

export function readStatement(reader: TreeReader, json: unknown): QuerySyntax {
  const [tag, content] = variant(json)
  if (tag === 'Query') return reader.query(content)
  const body = readWrite(reader, json)
  return { kind: 'query', at: body.at, with: [], recursive: false, body, order: [] }
}

export function readQuery(reader: TreeReader, json: unknown): QuerySyntax {
  const node = fields(json, 'with', 'body', 'order_by', 'limit_clause', 'fetch')
  const common = fields(node.with ?? {}, 'recursive', 'cte_tables')
  const tables = list(common.cte_tables).map((table) => {
    const { alias, query } = fields(table, 'alias', 'query')
    return { alias: readAlias(reader, alias), query: reader.query(query) }
  })
  const body = readBody(reader, node.body)
  const order = optional(node.order_by, (by) => readOrder(reader, only(fields(by, 'kind').kind, 'Expressions'))) ?? []
  const limit = readLimit(reader, node.limit_clause, node.fetch)
  return { kind: 'query', at: body.at, with: tables, recursive: isSet(common.recursive), body, order, limit }
}

function readLimit(reader: TreeReader, clause: unknown, fetch: unknown): Limit | undefined {
  if (!clause && !fetch) return undefined
  const [tag, content] = variant(clause)
  const node = fields(content ?? {}, 'limit', 'offset')
  const skipped = tag === 'LimitOffset' && node.offset ? fields(node.offset, 'value', 'rows').value : node.offset
  const offset = optional(skipped, reader.expr)
  if (!fetch) return { count: optional(node.limit, reader.expr), offset, withTies: false }
  if (node.limit) throw invalid('syntax error: both LIMIT and FETCH')
  const { quantity, with_ties } = fields(fetch, 'quantity', 'with_ties')
  const count = optional(quantity, reader.expr) ?? { kind: 'number', text: '1', at: reader.offset }
  return { count, offset, withTies: isSet(with_ties) }
}

function readBody(reader: TreeReader, json: unknown): Body {
  const [tag, content] = variant(json)
  if (tag === 'Select') return readSelect(reader, content)
  if (tag === 'Query') return reader.query(content)
  if (tag === 'SetOperation') return readSetOperation(reader, content)
  if (tag !== 'Values') return readWrite(reader, content)
  const node = fields(content, 'rows', 'explicit_row', 'value_keyword')
  const rows = list(node.rows).map((row) => list(fields(row, 'content').content).map(reader.expr))
  return { kind: 'values', rows, explicitRows: isSet(node.explicit_row), at: rows[0]?.[0]?.at ?? reader.offset }
}

function readSetOperation(reader: TreeReader, json: unknown): SetOperation {
  const node = fields(json, 'left', 'op', 'set_quantifier', 'right')
  const operator = (['union', 'intersect', 'except'] as const).find((name) => name === String(node.op).toLowerCase())
  const [quantifier] = variant(node.set_quantifier ?? 'Distinct')
  if (!operator || !['All', 'Distinct'].includes(quantifier)) throw unknownSyntax(`${String(node.op)} ${quantifier}`)
  const left = readBody(reader, node.left)
  const combine = (right: Body): SetOperation =>
    right.kind === 'set' && reader.syntax.leftToRight
      ? { ...right, left: combine(right.left) }
      : { kind: 'set', operator, all: quantifier === 'All', left, right, at: right.at }
  return combine(readBody(reader, node.right))
}

function readSelect(reader: TreeReader, json: unknown): SelectSyntax {
  const node = fields(
    json,
    ...(['select_token', 'distinct', 'projection', 'from', 'selection', 'group_by', 'having'] as const),
    ...(['named_window', 'window_before_qualify', 'flavor'] as const),
  )
  if (node.flavor !== 'Standard') throw invalid('syntax error: SELECT is missing')
  const at = leafOf(reader, node.select_token).offset
  const [distinct, keys] = variant(node.distinct)
  return {
    kind: 'select',
    at,
    distinct: distinct === 'On' ? list(keys).map(reader.expr) : distinct === 'Distinct',
    items: readItems(reader, node.projection, indexOf(node.select_token)),
    from: readFrom(reader, node.from),
    where: optional(node.selection, reader.expr),
    groupBy: readGroupBy(reader, node.group_by),
    having: optional(node.having, reader.expr),
    windows: list(node.named_window).map((definition) => {
      const [name, window] = list(definition)
      return { name: leafOf(reader, name).value, window: readWindow(reader, window) }
    }),
  }
}

function readGroupBy(reader: TreeReader, json: unknown): Expr[][] | undefined {
  const [items, modifiers] = list(only(json, 'Expressions')).map(list)
  if (!items?.length) return undefined
  const [modifier, extra] = modifiers ?? []
  if (extra || (modifier && modifier !== 'Rollup'))
    throw unknownSyntax(`GROUP BY WITH ${variant(extra ?? modifier)[0]}`)
  if (modifier) return rollup(items.map((item) => [reader.expr(item)]))
  return items.reduce<Expr[][]>(
    (sets, item) => {
      const choices = groupingSets(reader, item)
      return limited(sets.length * choices.length, () =>
        sets.flatMap((set) => choices.map((more) => [...set, ...more])),
      )
    },
    [[]],
  )
}

function limited(count: number, build: () => Expr[][]): Expr[][] {
  if (count > MAX_GROUPING_SETS) throw unsupported(`more than ${MAX_GROUPING_SETS} grouping sets`)
  return build()
}

function rollup(units: readonly Expr[][]): Expr[][] {
  return range(units.length + 1).map((dropped) => units.slice(0, units.length - dropped).flat())
}

function cube(units: readonly Expr[][]): Expr[][] {
  const count = 2 ** units.length
  return limited(count, () => range(count).map((mask) => units.filter((_, bit) => !((mask >> bit) & 1)).flat()))
}

function membersOf(expr: Expr): Expr[] {
  return expr.kind === 'row' ? expr.elements.flatMap(membersOf) : [expr]
}

function groupingSets(reader: TreeReader, json: unknown): Expr[][] {
  const [tag, content] = variant(json)
  if (!['Rollup', 'Cube', 'GroupingSets'].includes(tag)) return [membersOf(reader.expr(json))]
  const units = list(content).map((unit) => list(unit).map(reader.expr).flatMap(membersOf))
  if (tag !== 'GroupingSets') return tag === 'Rollup' ? rollup(units) : cube(units)
  return units.flatMap((unit) => {
    const [first] = unit
    if (unit.length > 1 || first?.kind !== 'call' || !['rollup', 'cube'].includes(first.name)) return [unit]
    return (first.name === 'rollup' ? rollup : cube)(first.operands.map(membersOf))
  })
}
