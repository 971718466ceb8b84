import { project } from '../../../core/algebra/build.js'
import { unsupported } from '../../../core/problem.js'
import type { WriteSyntax } from '../../syntax/ast.js'
import { bind } from '../query/relations.js'
import { innerScope, type LoweredQuery, type NameScope } from '../scope.js'
import { SelectList } from '../query/select-list.js'
import { lowerChange } from './change.js'
import { lowerInsert } from './insert.js'
import { readingOwnWrites, scansOf } from './own-writes.js'

/** Records the write in the context, and gives the rows of its RETURNING, which may have no columns. */
export function lowerWrite(syntax: WriteSyntax, outer: NameScope): LoweredQuery {
  const { rules } = outer.context
  const strict = syntax.kind === 'update' || (syntax.kind === 'insert' && syntax.conflict?.action !== 'ignore')
  const context = { ...outer.context, rules: strict ? { ...rules, ...rules.inWrites } : rules }
  const scope = { ...outer, context }
  const { effects, order, contents, rows, values, names, freshColumns } =
    syntax.kind === 'insert' ? lowerInsert(syntax, scope) : lowerChange(syntax, scope)
  const { table } = effects.target
  if (context.writes.some((write) => write.table === table))
    throw unsupported(`a statement that writes ${table.name} twice`)
  context.writes.push({ action: syntax.kind, table, contents, order, freshColumns, ...effects.finish() })

  const list = new SelectList(context)
  for (const item of syntax.returning ?? []) list.add(item, innerScope(scope, names))
  const bindings = list.items.map((item, position) => {
    const value = list.valueOf(item)
    const unsettled = rules.behaviour.subqueriesSeeOwnWrites && scansOf(table, value).length > 0
    return bind(item.name, unsettled ? readingOwnWrites([syntax.returning, position], value, values) : value)
  })
  return { relation: project(rows, bindings), outputs: bindings.map(({ column }) => column), order: [] }
}
