import { invalid, unsupported } from '../../../core/problem.js'
import type {
  AssignmentSyntax,
  UpdateOrDelete,
  Conflict,
  Expr,
  FromItem,
  Insert,
  QuerySyntax,
  SelectItem,
  WriteSyntax,
} from '../ast.js'
import { fields, leafOf, list, objectName, only, optional, unknownSyntax, variant, type TreeReader } from './json.js'
import { readOrder } from './read-call.js'
import { readFrom, readJoined } from './read-from.js'
import { readItems } from './read-items.js'

export function readWrite(reader: TreeReader, json: unknown): WriteSyntax {
  const [tag, content] = variant(json)
  if (tag === 'Insert') return readInsert(reader, content)
  return tag === 'Update' ? readUpdate(reader, content) : readDelete(reader, only(json, 'Delete'))
}

function readReturning(reader: TreeReader, json: unknown, at: number): SelectItem[] | undefined {
  const keyword = reader.leaves.findIndex(({ key, offset }) => key === 'returning' && offset > at)
  return optional(json, (items) => readItems(reader, items, keyword))
}

function readAssignments(reader: TreeReader, json: unknown): AssignmentSyntax[] {
  return list(json).map((assignment) => {
    const { target, value } = fields(assignment, 'target', 'value')
    const [tag, content] = variant(target)
    const targets = (tag === 'Tuple' ? list(content) : [content]).map((name) => objectName(reader, name))
    return { targets, value: reader.expr(value) }
  })
}

function singleRow(row: readonly Expr[], at: number): QuerySyntax {
  return { kind: 'query', at, with: [], recursive: false, body: { kind: 'values', rows: [row], at }, order: [] }
}

/** These differ only in what a statement that fails leaves behind. */
function isFailing(mode: unknown): boolean {
  return mode === 'Abort' || mode === 'Fail' || mode === 'Rollback'
}

function readInsert(reader: TreeReader, json: unknown): Insert {
  const node = fields(
    json,
    ...(['table', 'table_alias', 'into', 'columns', 'source', 'assignments', 'overriding'] as const),
    ...(['on', 'or', 'ignore', 'replace_into', 'returning'] as const),
  )
  const parts = objectName(reader, only(node.table, 'TableName'))
  const at = reader.offset
  const name = optional(node.table_alias, (alias) => leafOf(reader, fields(alias, 'alias', 'explicit').alias).value)
  const assignments = readAssignments(reader, node.assignments)
  const named = [
    ...list(node.columns).map((column) => objectName(reader, column)),
    ...assignments.flatMap(({ targets }) => targets),
  ]
  if (node.overriding && node.overriding !== 'System') throw unknownSyntax('OVERRIDING USER VALUE')
  const mode = node.ignore ? 'Ignore' : node.replace_into ? 'Replace' : isFailing(node.or) ? undefined : node.or
  if (mode && node.on) throw unsupported('an INSERT with two ways of handling conflicts')
  if (mode && mode !== 'Ignore' && mode !== 'Replace') throw unknownSyntax(`INSERT OR ${variant(mode)[0]}`)
  return {
    kind: 'insert',
    at,
    table: { kind: 'table', parts, at, alias: name === undefined ? undefined : { name, columns: [] } },
    columns: named.map((column) => column.at(-1) ?? ''),
    source:
      optional(node.source, reader.query) ??
      singleRow(
        assignments.map(({ value }) => value),
        at,
      ),
    overridesIdentity: node.overriding === 'System',
    failsOnConflict: isFailing(node.or),
    conflict: mode
      ? { action: mode === 'Ignore' ? 'ignore' : 'replace', assignments: [] }
      : optional(node.on, (on) => readConflict(reader, on)),
    returning: readReturning(reader, node.returning, at),
  }
}

function readConflict(reader: TreeReader, json: unknown): Conflict {
  const [tag, content] = variant(json)
  if (tag === 'DuplicateKeyUpdate') return { action: 'update', assignments: readAssignments(reader, content) }
  const { conflict_target, action } = fields(only(json, 'OnConflict'), 'conflict_target', 'action')
  const target = optional(conflict_target, (given) => readConflictTarget(reader, given))
  if (action === 'DoNothing') return { action: 'nothing', target, assignments: [] }
  const { assignments, selection } = fields(only(action, 'DoUpdate'), 'assignments', 'selection')
  return {
    action: 'update',
    target,
    assignments: readAssignments(reader, assignments),
    where: optional(selection, reader.expr),
  }
}

function readConflictTarget(reader: TreeReader, json: unknown): Conflict['target'] {
  const { value, clause } = leafOf(reader, only(list(only(json, 'OnConstraint'))[0], 'Identifier'))
  if (!clause) return { constraint: value }
  const { body } = reader.parse(clause)
  if (body.kind !== 'select' || body.from || body.items.some(({ alias }) => alias !== undefined))
    throw unsupported('this target of ON CONFLICT')
  return { keys: body.items.map(({ expr }) => expr), where: body.where }
}

type Tail = Pick<UpdateOrDelete, 'at' | 'where' | 'order' | 'limit' | 'returning'>
const TAIL = ['selection', 'order_by', 'limit', 'returning'] as const

function readTail(reader: TreeReader, node: Partial<Record<(typeof TAIL)[number], unknown>>, { at }: FromItem): Tail {
  return {
    at,
    where: optional(node.selection, reader.expr),
    order: readOrder(reader, node.order_by),
    limit: optional(node.limit, reader.expr),
    returning: readReturning(reader, node.returning, at),
  }
}

function readUpdate(reader: TreeReader, json: unknown): UpdateOrDelete {
  const node = fields(json, 'table', 'assignments', 'from', 'or', ...TAIL)
  if (node.or === 'Replace') throw unsupported('UPDATE OR REPLACE')
  const target = readJoined(reader, node.table)
  const from = optional(node.from, (given) => readFrom(reader, only(given, 'AfterSet')))
  const assignments = readAssignments(reader, node.assignments)
  return {
    kind: 'update',
    target,
    from,
    assignments,
    ignores: node.or === 'Ignore',
    failsOnConflict: isFailing(node.or),
    ...readTail(reader, node, target),
  }
}

function readDelete(reader: TreeReader, json: unknown): UpdateOrDelete {
  const node = fields(json, 'tables', 'from', 'using', ...TAIL)
  const [name, second] = list(node.tables).map((table) => objectName(reader, table).at(-1))
  if (second !== undefined) throw unsupported('a DELETE from several tables')
  const target = readFrom(reader, only(node.from, 'WithFromKeyword'))
  if (!target) throw invalid('syntax error: DELETE needs a table')
  const from = readFrom(reader, node.using)
  return { kind: 'delete', target, targetName: name, from, assignments: [], ...readTail(reader, node, target) }
}
