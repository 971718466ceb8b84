import { invalid, unsupported } from '../../../core/problem.js'
import type { Alias, FromItem, JoinSyntax } from '../ast.js'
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
import { plainCall } from './read-call.js'

const JOIN_TYPES: Readonly<Record<string, JoinSyntax['type']>> = {
  ...{ Join: 'inner', Inner: 'inner', CrossJoin: 'inner', FullOuter: 'full' },
  ...{ Left: 'left', LeftOuter: 'left', Right: 'right', RightOuter: 'right' },
}

const MAX_TABLES = 200

/** A list of tables between commas, as one tree of joins. */
export function readFrom(reader: TreeReader, json: unknown): FromItem | undefined {
  if (list(json).length > MAX_TABLES) throw unsupported(`a FROM with more than ${MAX_TABLES} tables`)
  return list(json).reduce<FromItem | undefined>((left, item) => {
    if (!left || reader.syntax.leftToRight) return readJoined(reader, item, left)
    return crossJoin(left, readJoined(reader, item))
  }, undefined)
}

/** Whether this is the nameless table that `markJoin` puts at the start of a join in parentheses. */
function isMark(item: FromItem): boolean {
  return item.kind === 'table' && item.parts[0] === ''
}

function crossJoin(left: FromItem, right: FromItem): JoinSyntax {
  return { kind: 'join', type: 'inner', left, right, at: right.at }
}

export function readJoined(reader: TreeReader, json: unknown, before?: FromItem): FromItem {
  const { relation, joins } = fields(json, 'relation', 'joins')
  if (list(joins).length > MAX_TABLES) throw unsupported(`a FROM with more than ${MAX_TABLES} tables`)
  const first = readFactor(reader, relation)
  return list(joins).reduce<FromItem>(
    (left, join) => readJoin(reader, left, join),
    before ? crossJoin(before, first) : first,
  )
}

/**
 * Whether the join has USING or NATURAL. In parentheses, SQLite lists the columns of such a join in a different order.
 */
function mergesColumns(item: FromItem): boolean {
  return item.kind === 'join' && (item.using !== undefined || mergesColumns(item.left))
}

function readJoin(reader: TreeReader, left: FromItem, json: unknown): FromItem {
  const { relation, join_operator } = fields(json, 'relation', 'join_operator')
  const [operator, constraint] = variant(join_operator)
  const type = JOIN_TYPES[operator]
  if (!type) throw unknownSyntax(operator)
  if (isMark(left)) return readFactor(reader, relation)
  const [tag, content] = variant(constraint)
  const chain = tag === 'On' || tag === 'Using' ? undefined : unparenthesisedJoin(reader, relation)
  if (chain) {
    const first = readJoin(reader, left, { relation: chain.relation, join_operator })
    return list(chain.joins).reduce<FromItem>((joined, next) => readJoin(reader, joined, next), first)
  }
  const join: JoinSyntax = { ...crossJoin(left, readFactor(reader, relation)), type }
  if (reader.syntax.leftToRight && mergesColumns(join.right))
    throw unsupported('USING or NATURAL in a join in parentheses')
  if (tag === 'On') return { ...join, on: reader.expr(content) }
  if (tag === 'Natural') return { ...join, using: 'natural' }
  if (tag === 'Using') return { ...join, using: list(content).flatMap((name) => objectName(reader, name)) }
  if (operator !== 'CrossJoin' && !reader.syntax.joinsWithoutCondition.includes(type))
    throw invalid('syntax error: this JOIN needs ON or USING')
  return join
}

/** The parser reads `a JOIN b JOIN c ON x` as `a JOIN (b JOIN c ON x)`, where engines join from the left. */
function unparenthesisedJoin(reader: TreeReader, json: unknown): { relation?: unknown; joins?: unknown } | undefined {
  const [tag, content] = variant(json)
  if (tag !== 'NestedJoin') return undefined
  const { table_with_joins, alias } = fields(content, 'table_with_joins', 'alias')
  const chain = fields(table_with_joins, 'relation', 'joins')
  return alias || (variant(chain.relation)[0] === 'Table' && isMark(readFactor(reader, chain.relation)))
    ? undefined
    : chain
}

export function readAlias(reader: TreeReader, json: unknown): Alias {
  const { name, columns } = fields(json, 'name', 'columns', 'explicit')
  return {
    name: leafOf(reader, name).value,
    columns: list(columns).map((column) => leafOf(reader, fields(column, 'name').name).value),
  }
}

function readFactor(reader: TreeReader, json: unknown): FromItem {
  const [tag, content] = variant(json)
  const aliasOf = (alias: unknown): Alias | undefined => optional(alias, (given) => readAlias(reader, given))
  if (tag === 'Derived') {
    const { lateral, subquery, alias } = fields(content, 'lateral', 'subquery', 'alias')
    const query = reader.query(subquery)
    return { kind: 'derived', query, lateral: isSet(lateral), alias: aliasOf(alias), at: query.at }
  }
  if (tag === 'NestedJoin') {
    const { table_with_joins, alias } = fields(content, 'table_with_joins', 'alias')
    const inner = readJoined(reader, table_with_joins)
    return alias ? { ...inner, alias: aliasOf(alias) } : inner
  }
  const node = fields(
    tag === 'Function' ? content : only(json, 'Table'),
    'name',
    'alias',
    'args',
    'with_ordinality',
    'lateral',
  )
  const parts = objectName(reader, node.name)
  const at = reader.offset
  if (tag === 'Table' && !node.args) return { kind: 'table', parts, alias: aliasOf(node.alias), at }
  const call = plainCall(reader, parts, tag === 'Table' ? fields(node.args, 'args').args : node.args, at)
  return { kind: 'function', call, ordinality: isSet(node.with_ordinality), alias: aliasOf(node.alias), at }
}
