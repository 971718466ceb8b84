import { invalid } from '../../../core/problem.js'
import type { CallSyntax, Expr, FrameBound, OrderItem, WindowSyntax } from '../ast.js'
import {
  fields,
  isSet,
  leafOf,
  list,
  objectName,
  only,
  optional,
  unknownSyntax,
  variant,
  type TreeReader,
} from './json.js'

export function readCall(reader: TreeReader, json: unknown): Expr {
  const node = fields(json, 'name', 'args', 'filter', 'over', 'within_group')
  const parts = objectName(reader, node.name)
  const at = reader.offset
  if (!node.args) return { kind: 'name', parts, quoted: false, at }
  const { args, duplicate_treatment, clauses } = fields(
    only(node.args, 'List'),
    'args',
    'duplicate_treatment',
    'clauses',
  )
  let call: CallSyntax = {
    ...plainCall(reader, parts, args, at),
    distinct: duplicate_treatment === 'Distinct',
    filter: optional(node.filter, reader.expr),
    over: optional(node.over, (over) => readWindow(reader, over)),
  }
  if (node.within_group) call = { ...call, order: readOrder(reader, node.within_group), withinGroup: true }
  for (const [tag, content] of list(clauses).map(variant)) {
    if (tag === 'OrderBy') call = { ...call, order: readOrder(reader, content) }
    else if (tag === 'Separator') call = { ...call, separator: leafOf(reader, content).value }
    else throw unknownSyntax(`${tag} in a call`)
  }
  return specialForm(call) ?? call
}

export function plainCall(reader: TreeReader, parts: readonly string[], json: unknown, at: number): CallSyntax {
  const named = list(json).map((argument) => readArgument(reader, argument, at))
  return {
    kind: 'call',
    at,
    name: parts.at(-1) ?? '',
    namespace: parts.at(-2),
    operands: named.map(({ expr }) => expr),
    operandNames: named.some(({ name }) => name !== '') ? named.map(({ name }) => name) : undefined,
  }
}

function specialForm({ name, operands, at }: CallSyntax): Expr | undefined {
  if (name.toLowerCase() === 'row') return { kind: 'row', elements: operands, at }
  if (name !== 'exists of' && name !== 'array of') return undefined
  const [operand, extra] = operands
  if (operand?.kind !== 'subquery' || extra) throw invalid('syntax error: a subquery is expected')
  return { kind: name === 'exists of' ? 'exists' : 'arrayOf', query: operand.query, at }
}

function readArgument(reader: TreeReader, json: unknown, at: number): { name: string; expr: Expr } {
  const [form, content] = variant(json)
  const named = form === 'Unnamed' ? undefined : fields(only(json, 'ExprNamed'), 'name', 'arg', 'operator')
  const name = named ? leafOf(reader, only(named.name, 'Identifier')).value : ''
  const value = named ? named.arg : content
  const [tag, inner] = variant(value)
  if (tag === 'Wildcard') return { name, expr: { kind: 'star', qualifier: [], at } }
  return { name, expr: reader.expr(tag === 'QualifiedWildcard' ? { [tag]: [inner] } : only(value, 'Expr')) }
}

export function readOrder(reader: TreeReader, json: unknown): OrderItem[] {
  return list(json).map((item) => {
    const { expr, options } = fields(item, 'expr', 'options')
    const { sort } = fields(options, 'sort', 'nulls_first')
    if (isSet(sort) && sort !== 'Asc' && sort !== 'Desc') throw unknownSyntax('ORDER BY with USING')
    // `false` is NULLS LAST, which `fields` would take for a clause that is absent.
    const nulls: unknown = Object.entries(options ?? {}).find(([key]) => key === 'nulls_first')?.[1]
    return {
      expr: reader.expr(expr),
      descending: sort === 'Desc',
      nullsFirst: typeof nulls === 'boolean' ? nulls : undefined,
    }
  })
}

export function readWindow(reader: TreeReader, json: unknown): WindowSyntax {
  const [tag, content] = variant(json)
  if (tag === 'NamedWindow') return { base: leafOf(reader, content).value, partition: [], order: [] }
  const node = fields(only(json, 'WindowSpec'), 'window_name', 'partition_by', 'order_by', 'window_frame')
  return {
    base: optional(node.window_name, (name) => leafOf(reader, name).value),
    partition: list(node.partition_by).map(reader.expr),
    order: readOrder(reader, node.order_by),
    frame: optional(node.window_frame, (frame) => {
      const { units, start_bound, end_bound } = fields(frame, 'units', 'start_bound', 'end_bound')
      const unit = units === 'Rows' ? 'rows' : units === 'Range' ? 'range' : 'groups'
      return { unit, start: readBound(reader, start_bound), end: readBound(reader, end_bound ?? 'CurrentRow') }
    }),
  }
}

function readBound(reader: TreeReader, json: unknown): FrameBound {
  const [tag, content] = variant(json)
  if (tag === 'CurrentRow') return { side: 'current' }
  return { side: tag === 'Preceding' ? 'preceding' : 'following', offset: optional(content, reader.expr) }
}
