import { project } from '../../../core/algebra/build.js'
import type { Write } from '../../../core/algebra/statement.js'
import { unsupported } from '../../../core/problem.js'
import type { Schema } from '../../catalog.js'
import type { WriteSyntax } from '../../syntax/ast.js'
import { bind, unionAll } from '../query/relations.js'
import { innerScope, type LoweredQuery, type NameScope } from '../scope.js'
import { SelectList } from '../query/select-list.js'
import { lowerChange } from './change.js'
import { lowerInsert } from './insert.js'
import { readingOwnWrites, scansOf } from './own-writes.js'
import { valuesOf } from './proposed.js'
import { asTableRows } from './rows.js'

/**
 * Whether they are a DELETE and an INSERT whose order cannot show. Both see the table as it was, but the engine does not
 * say which runs first, and a key or a trigger could tell.
 */
function areIndependent(first: Write, second: Write, { tables }: Schema): boolean {
  const definition = tables.get(first.table.name)
  if (first.action !== 'delete' || second.action !== 'insert' || !definition) return false
  const { uniques, triggers, hasUnlistedConstraints } = definition
  return uniques.length + triggers.length === 0 && !hasUnlistedConstraints && !first.touched && !first.sideTables?.size
}

/** Records the write in the context, and gives the rows of its RETURNING, which may have no columns. */
export function lowerWrite(syntax: WriteSyntax, outer: NameScope): LoweredQuery {
  const { rules } = outer.context
  const strict = syntax.kind === 'update' || (syntax.kind === 'insert' && syntax.conflict?.action !== 'ignore')
  const context = { ...outer.context, rules: strict ? { ...rules, ...rules.inWrites } : rules }
  const scope = { ...outer, context }
  const { effects, order, contents, rows, values, names, freshColumns, partlyFreshColumns } =
    syntax.kind === 'insert' ? lowerInsert(syntax, scope) : lowerChange(syntax, scope)
  const { table } = effects.target
  const write = { action: syntax.kind, table, contents, order, freshColumns, partlyFreshColumns, ...effects.finish() }
  const earlier = context.writes.find((other) => other.table === table)
  if (!earlier) context.writes.push(write)
  else if (areIndependent(earlier, write, context.schema)) {
    const kept = asTableRows(table, earlier.contents, valuesOf(earlier.contents))
    const both = unionAll(kept, asTableRows(table, rows, values))
    context.writes[context.writes.indexOf(earlier)] = { ...write, contents: both }
  } else throw unsupported(`a statement that writes ${table.name} twice`)

  const list = new SelectList(context)
  for (const item of syntax.returning ?? []) list.add(item, innerScope(scope, names))
  const bindings = list.items.map((item, position) => {
    const value = list.valueOf(item)
    const unsettled = rules.behaviour.subqueriesSeeOwnWrites && scansOf(table, value).length > 0
    return bind(item.name, unsettled ? readingOwnWrites([syntax.returning, position], value, values) : value)
  })
  return { relation: project(rows, bindings), outputs: bindings.map(({ column }) => column), order: [] }
}
