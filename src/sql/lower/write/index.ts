import { project } from '../../../core/algebra/build.js'
import { unsupported } from '../../../core/problem.js'
import type { WriteSyntax } from '../../syntax/ast.js'
import { bind } from '../query/relations.js'
import { innerScope, type LoweredQuery, type NameScope } from '../scope.js'
import { SelectList } from '../query/select-list.js'
import { lowerChange } from './change.js'
import { lowerInsert } from './insert.js'
import { asTableRows } from './rows.js'

/** Records the write in the context, and gives the rows of its RETURNING, which may have no columns. */
export function lowerWrite(syntax: WriteSyntax, outer: NameScope): LoweredQuery {
  const { rules } = outer.context
  const strict = syntax.kind === 'update' || (syntax.kind === 'insert' && syntax.conflict?.action !== 'ignore')
  const context = { ...outer.context, rules: strict ? { ...rules, ...rules.inWrites } : rules }
  const scope = { ...outer, context }
  const { target, contents, rows, values, names, freshColumns } =
    syntax.kind === 'insert' ? lowerInsert(syntax, scope) : lowerChange(syntax, scope)
  const { table, definition } = target
  if (context.writes.some((write) => write.table === table))
    throw unsupported(`a statement that writes ${table.name} twice`)
  const touched = definition.hasTriggers ? asTableRows(table, rows, values) : undefined
  context.writes.push({ action: syntax.kind, table, contents, touched, freshColumns })

  const list = new SelectList(context)
  for (const item of syntax.returning ?? []) list.add(item, innerScope(scope, names))
  const bindings = list.items.map((item) => bind(item.name, list.valueOf(item)))
  return { relation: project(rows, bindings), outputs: bindings.map(({ column }) => column), order: [] }
}
