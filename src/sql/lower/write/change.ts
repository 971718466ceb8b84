// UPDATE and DELETE.
import { and, compare, filter, ifElse, isTrue, not, reference, same, TRUE } from '../../../core/algebra/build.js'
import { isUniqueOn } from '../../../core/algebra/dependencies.js'
import { zip } from '../../../core/algebra/lists.js'
import type { Expression, Relation } from '../../../core/algebra/operators.js'
import { BIGINT, BOOLEAN } from '../../../core/algebra/type.js'
import { invalid, unsupported } from '../../../core/problem.js'
import type { UpdateOrDelete, FromItem, TableName } from '../../syntax/ast.js'
import { ONE, ZERO } from '../../values/numbers.js'
import { sortKey } from '../expressions/aggregates.js'
import { lowerFrom } from '../query/from.js'
import { bind, extend, numbered } from '../query/relations.js'
import { innerScope, sameName, type LowerContext, type Names, type NameScope, type FromSource } from '../scope.js'
import { scanOf, sourceOf } from '../query/tables.js'
import { type Cause, WriteEffects } from './effects.js'
import { readingOwnWrites, rereads } from './own-writes.js'
import { keepsKeysUnique } from './update-ignore.js'
import type { Written } from './written.js'
import { afterAssignments, asTableRows, exactly, targetOf, type WriteTarget, type Values } from './rows.js'

function tablesIn(item: FromItem): TableName[] {
  return item.kind === 'join' ? [...tablesIn(item.left), ...tablesIn(item.right)] : item.kind === 'table' ? [item] : []
}

/** Which of the tables that MySQL joins is the one that changes. */
function changedTable({ target, from, targetName, assignments }: UpdateOrDelete, context: LowerContext): TableName {
  if (target.kind === 'table' && !(from && context.rules.behaviour.joinsTarget)) return target
  const [column = '', qualifier = targetName] = assignments[0]?.targets[0]?.toReversed() ?? []
  const wanted = from && target.kind === 'table' ? target.parts.at(-1) : qualifier
  const found = tablesIn(from ?? target).find((table) =>
    wanted === undefined
      ? targetOf(table, context).table.columns.some(({ name }) => sameName(context, name, column))
      : sameName(context, table.alias?.name ?? table.parts.at(-1), wanted),
  )
  if (!found) throw invalid('the table to change is not among those that are joined')
  return found
}

/**
 * Every row of the table, once. `hit` says whether the statement changes it, and the names are those that SET and
 * RETURNING see.
 */
interface Marked extends Names {
  readonly relation: Relation
  readonly hit: Expression
}

function findsOneRow({ relation, hit }: Marked): boolean {
  return isUniqueOn(filter(relation, hit.kind === 'same' ? hit.left : hit), [])
}

function mark(change: UpdateOrDelete, scan: Relation, own: FromSource, outer: NameScope): Marked {
  const { context } = outer
  const condition = (names: Names): Expression =>
    change.where ? context.rules.condition(context.expression(change.where, innerScope(outer, names))) : TRUE
  const alone: Names = { sources: [own], fields: own.fields }
  if (change.target.kind === 'table' && !change.from) return { ...alone, relation: scan, hit: isTrue(condition(alone)) }

  if (change.target.kind !== 'table' && !context.rules.behaviour.joinsTarget)
    throw invalid('syntax error: a join in place of the table to change')
  const holdsTarget = context.rules.behaviour.joinsTarget
  const from = lowerFrom(change.from ?? change.target, outer)
  const twin = from.sources.find((source) => sameName(context, source.name, own.name ?? ''))
  if (twin && !holdsTarget) throw invalid(`the table name ${own.name} is used twice`)
  const names = holdsTarget ? from : { sources: [own, ...from.sources], fields: [...own.fields, ...from.fields] }
  const identity = ({ primaryKey, fields }: FromSource): Expression[] =>
    primaryKey?.map(reference) ?? fields.map(({ value }) => exactly(value))
  const sameRow = twin
    ? zip(identity(own), identity(twin)).map(([a, b]) => (own.primaryKey ? compare('=', a, b) : same(a, b)))
    : []
  const partners = filter(from.relation, and(...sameRow, condition(names)))
  if (change.kind === 'delete' && !change.returning)
    return { ...alone, relation: scan, hit: { kind: 'exists', relation: partners, type: BOOLEAN } }
  // A row with several partners changes once, by one of them.
  const marker = bind('hit', TRUE)
  const partner = extend({ kind: 'limit', input: partners, order: [], slice: { count: ONE, withTies: false } }, [
    marker,
  ])
  const relation: Relation = { kind: 'join', type: 'left', left: scan, right: partner, condition: TRUE }
  return { sources: names.sources, fields: names.fields, relation, hit: isTrue(reference(marker.column)) }
}

function limited(marked: Marked, { order, limit, from }: UpdateOrDelete, outer: NameScope): Marked {
  if (!limit) return marked
  const { context } = outer
  if (!context.rules.behaviour.limitsWrites) throw invalid('syntax error: LIMIT in an UPDATE or a DELETE')
  if (from) throw unsupported('LIMIT in a write that joins tables')
  const scope = innerScope(outer, marked)
  const keys = order.map((item) => sortKey(item, context.expression(item.expr, scope), context))
  const { relation, number } = numbered(marked.relation, [marked.hit], keys)
  const count = context.rules.assign(context.expression(limit, outer), BIGINT)
  const within = ifElse(compare('<', count, ZERO), TRUE, compare('<=', number, count))
  return { ...marked, relation, hit: and(marked.hit, isTrue(within)) }
}

/** The names, with the target's columns holding these values. */
function withRow({ sources, fields }: Names, target: WriteTarget, values: Values, context: LowerContext): Names {
  const own = sources.find((source) => sameName(context, source.name, target.name))
  const replacements = new Map(zip(own?.fields ?? [], values).map(([{ value }, next]) => [value, next]))
  const replaced = (list: Names['fields']): Names['fields'] =>
    list.map(({ name, value }) => ({ name, value: replacements.get(value) ?? value }))
  return {
    sources: sources.map((source) => (source === own ? { ...source, fields: replaced(source.fields) } : source)),
    fields: replaced(fields),
  }
}

export function lowerChange(change: UpdateOrDelete, outer: NameScope): Written {
  const { context } = outer
  if (change.ignores && !context.rules.behaviour.ignoreAdjusts) throw unsupported('UPDATE OR IGNORE')
  const target = targetOf(changedTable(change, context), context)
  const { table } = target
  const scan = scanOf(table)
  const marked = limited(mark(change, scan, sourceOf(table, scan.columns, target.name, context), outer), change, outer)
  const old = scan.columns.map(reference)
  const effects = new WriteEffects(target, context.schema)
  const found = filter(marked.relation, marked.hit)
  if (change.kind === 'delete') {
    effects.fire({ event: 'delete' }, found, { old })
    const hit = and(marked.hit, effects.afterTriggers({ event: 'delete' }, { old }).kept)
    const contents = asTableRows(table, filter(marked.relation, not(hit)), old)
    return { effects, contents, rows: filter(marked.relation, hit), values: old, names: marked, freshColumns: [] }
  }
  const namesWith = (values: Values): Names => withRow(marked, target, values, context)
  const assigned = afterAssignments(target, old, change.assignments, (row) => innerScope(outer, namesWith(row)))
  const seesItself = context.rules.behaviour.subqueriesSeeOwnWrites && !change.from && !findsOneRow(marked)
  const next = assigned.values.map((value, position) =>
    seesItself && rereads(table, assigned.positions, value)
      ? readingOwnWrites([change.assignments, position], value, old)
      : value,
  )
  const cause: Cause = {
    event: 'update',
    assigned: assigned.names,
    onConflict: change.failsOnConflict ? 'abort' : undefined,
  }
  effects.fire(cause, found, { old, next })
  const { values, kept } = effects.afterTriggers(cause, { old, next })
  const goesAhead = change.ignores
    ? keepsKeysUnique({ target, old, next, hit: marked.hit, findsOneRow: findsOneRow(marked) }, context.schema)
    : kept
  const hit = goesAhead === TRUE ? marked.hit : and(marked.hit, goesAhead)
  // An UPDATE that changes no value still evaluates its condition, which may fail.
  const changesNothing = zip(old, values).every(([before, value]) => value === before)
  const after = zip(old, values).map(([before, value], position) =>
    value !== before || (changesNothing && assigned.positions.includes(position)) ? ifElse(hit, value, before) : before,
  )
  return {
    effects,
    contents: asTableRows(table, marked.relation, after),
    rows: filter(marked.relation, hit),
    values,
    names: namesWith(values),
    freshColumns: [],
  }
}
