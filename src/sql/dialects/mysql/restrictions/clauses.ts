// Restrictions on the shape of a statement.
import type { Server } from '../../../../core/connection.js'
import type { Body, Expr, FromItem, Insert, QuerySyntax, UpdateOrDelete } from '../../../syntax/ast.js'
import { syntaxNodes, type SyntaxNode } from '../../../syntax/walk.js'
import { restrictedCall, restrictedCast, restrictedWindow } from './calls.js'
import type { Restricted } from './restriction.js'

type Refuse = (applies: unknown, construct: string, only?: Server) => void

const CHANGED_TABLE = 'a subquery on the table that is being changed (error 1093)'

const isWrite = ({ kind }: Body): boolean => kind === 'insert' || kind === 'update' || kind === 'delete'
const lastName = (parts: readonly string[]): string => parts.at(-1)?.toLowerCase() ?? ''

function nameOf(item: FromItem): string | undefined {
  return item.alias?.name.toLowerCase() ?? (item.kind === 'table' ? lastName(item.parts) : undefined)
}

function hasLimit(body: Body): boolean {
  if (body.kind === 'set') return hasLimit(body.left) || hasLimit(body.right)
  return body.kind === 'query' && (body.limit !== undefined || hasLimit(body.body))
}

/** Whether a column is qualified by a table that the query does not have. */
function readsOuterTable(query: QuerySyntax): boolean {
  const nodes = syntaxNodes(query)
  const tables = new Set(nodes.map((node) => (node.kind === 'table' || 'alias' in node ? nameOf(node) : undefined)))
  return nodes.some(
    (node) => node.kind === 'name' && node.parts.length > 1 && !tables.has(lastName(node.parts.slice(0, -1))),
  )
}

/** A derived table does not count, since the server copies its rows first. */
function readsTable(syntax: unknown, table: string): boolean {
  return syntaxNodes(syntax, ({ kind }) => kind !== 'derived').some(
    (node) => node.kind === 'table' && lastName(node.parts) === table,
  )
}

function checkQuery({ with: tables, body, order }: QuerySyntax, refuse: Refuse): void {
  const writes = tables.some(({ query }) => isWrite(query.body))
  refuse(writes, 'a write inside WITH')
  refuse(tables.length > 0 && body.kind === 'insert', 'WITH before INSERT')
  refuse(tables.length > 0 && isWrite(body), 'WITH before UPDATE or DELETE', 'mysql8')
  const correlated = tables.some(({ query }) => readsOuterTable(query))
  refuse(correlated, 'a common table that reads the query around it', 'mysql8')
  const qualified = order.some(({ expr }) => expr.kind === 'name' && expr.parts.length > 1)
  refuse(body.kind === 'set' && qualified, "a table's name in the ORDER BY of a UNION")
}

function checkInsert({ table, source, returning }: Insert, refuse: Refuse): void {
  refuse(table.alias, 'an alias for the table of an INSERT')
  refuse(returning, 'RETURNING', 'mariadb')
  refuse(source.body.kind === 'values' && readsTable(source, lastName(table.parts)), CHANGED_TABLE, 'mariadb')
}

function checkChange(change: UpdateOrDelete, refuse: Refuse): void {
  const { kind, target, from, targetName, assignments, returning } = change
  const joins = target.kind !== 'table' || from !== undefined || targetName !== undefined
  const tables = syntaxNodes(from ?? target, (node) => node.kind === 'join').filter((node) => node.kind === 'table')
  const onlyUpdate = kind === 'update' ? 'mariadb' : undefined
  refuse(kind === 'update' && from, 'UPDATE with FROM')
  refuse(returning, 'RETURNING here', kind === 'delete' && !joins ? 'mariadb' : undefined)
  refuse(joins && (change.limit ?? change.order[0]), 'ORDER BY or LIMIT in a write that joins tables', onlyUpdate)
  refuse(kind === 'delete' && !joins && target.alias, 'an alias in a DELETE from one table', 'mysql8')
  const setsSeveral = assignments.some(({ targets }) => targets.length > 1)
  refuse(setsSeveral, 'a list of columns in SET')

  const written = targetName?.toLowerCase() ?? assignments[0]?.targets[0]?.at(-2)?.toLowerCase() ?? nameOf(target)
  const changed = tables.find((table) => nameOf(table) === written) ?? (tables.length === 1 ? tables[0] : undefined)
  const readsChanged = changed && readsTable([change.where, assignments, change.order], lastName(changed.parts))
  refuse(readsChanged, CHANGED_TABLE, kind === 'delete' && joins ? undefined : 'mariadb')
}

function checkQuantified({ operator, all, left, right }: Expr & { kind: 'quantified' }, refuse: Refuse): void {
  refuse(right.kind !== 'subquery', 'ANY or ALL without a subquery')
  refuse(right.kind === 'subquery' && hasLimit(right.query), 'LIMIT in a subquery of IN, ANY or ALL')
  refuse(!/^(=|<>|[<>]=?)$/.test(operator), `ANY or ALL after ${operator.toUpperCase()}`)
  refuse(left.kind === 'row' && operator !== (all ? '<>' : '='), 'this comparison of a row with ANY or ALL')
}

function checkNode(node: SyntaxNode, refuse: Refuse): void {
  const order = 'order' in node ? (node.order ?? []) : []
  const windows = node.kind === 'select' ? node.windows.map(({ window }) => window) : 'over' in node ? [node.over] : []
  const keys = [...order, ...windows.flatMap((window) => window?.order ?? [])]
  const placesNulls = keys.some(({ nullsFirst }) => nullsFirst !== undefined)
  refuse(placesNulls, 'NULLS FIRST or NULLS LAST')
  switch (node.kind) {
    case 'query':
      checkQuery(node, refuse)
      break
    case 'insert':
      checkInsert(node, refuse)
      break
    case 'update':
    case 'delete':
      checkChange(node, refuse)
      break
    case 'quantified':
      checkQuantified(node, refuse)
      break
    case 'select': {
      const stars = node.items.slice(1).filter(({ expr }) => expr.kind === 'star' && expr.qualifier.length === 0)
      refuse(stars.length > 0, 'a bare * after another column')
      refuse(node.items.length === 0, 'a SELECT without columns')
      refuse(typeof node.distinct === 'object', 'DISTINCT ON')
      break
    }
    case 'derived':
      refuse(!node.alias, 'a subquery in FROM without an alias')
      refuse(node.alias?.columns.length, 'column names after the alias of a subquery', 'mysql8')
      refuse(node.lateral, 'LATERAL', 'mysql8')
      refuse(readsOuterTable(node.query), 'a subquery in FROM that reads the query around it', 'mysql8')
      break
    case 'table':
      refuse(node.alias?.columns.length, 'column names after the alias of a table')
      break
    case 'join':
      refuse(node.alias, 'an alias for a join')
      break
    case 'function':
      refuse(node.call.name.toLowerCase() !== 'json_table', 'a function in FROM')
      break
    case 'array':
      refuse(true, 'ARRAY')
      break
    case 'between':
      refuse(node.symmetric, 'BETWEEN SYMMETRIC')
      break
    case 'unary':
      refuse(node.operand.kind === 'row', `${node.operator.toUpperCase()} on a row`)
      break
    case 'binary': {
      const isArrow = node.operator.startsWith('->')
      refuse(
        isArrow && (node.left.kind !== 'name' || !/^(string|parameter)$/.test(node.right.kind)),
        `${node.operator} other than between a column and a path`,
      )
      refuse(isArrow, `the operator ${node.operator}`, 'mysql8')
      break
    }
  }
}

export function restrictedClauses(statement: QuerySyntax, isDeclared: (name: string) => boolean): Restricted[] {
  const nodes = syntaxNodes(statement)
  const inserted = new Set(nodes.map((node) => (node.kind === 'insert' ? node.source.body : undefined)))
  return nodes.flatMap((node) => {
    const found: Restricted[] = []
    const refuse: Refuse = (applies, construct, only) => {
      if (applies) found.push({ construct, offset: node.at, only })
    }
    checkNode(node, refuse)
    if (node.kind === 'values' && !inserted.has(node))
      refuse(!node.explicitRows, 'VALUES as a table without ROW', 'mariadb')
    if (node.kind === 'call') found.push(...restrictedCall(node, isDeclared))
    if (node.kind === 'cast') found.push(...restrictedCast(node.name, node.at))
    if (node.kind === 'select') found.push(...node.windows.flatMap(({ window }) => restrictedWindow(window, node.at)))
    return found
  })
}
