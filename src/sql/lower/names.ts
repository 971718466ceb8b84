import type { Expression } from '../../core/algebra/operators.js'
import { invalid, unsupported } from '../../core/problem.js'
import { catalogKey } from '../catalog.js'
import { RECORD, type Operand, type RowOperand } from '../values/operand.js'
import { traitsOf } from '../values/traits.js'
import { sameName, type LowerContext, type NamedField, type NameScope, type FromSource } from './scope.js'

export function named(context: LowerContext, fields: readonly NamedField[], name: string): Expression[] {
  return fields.filter((field) => sameName(context, field.name, name)).map(({ value }) => value)
}

/** Tables of one name in two schemas are told apart by their keys. */
export function mayBe(source: FromSource, key: string | undefined): boolean {
  return key === undefined || source.key === undefined || source.key === key
}

/** The sources of this scope alone that `table` or `schema.table` could mean. */
function sourcesNamed({ sources, context }: NameScope, qualifier: readonly string[]): FromSource[] {
  const [name = '', namespace] = qualifier.toReversed()
  const key = namespace === undefined ? undefined : catalogKey(context.schema.dialect, name, namespace)
  return sources.filter((source) => sameName(context, source.name, name) && mayBe(source, key))
}

/** The columns of this scope alone that the name could mean. */
export function candidatesIn(scope: NameScope, parts: readonly string[]): Expression[] {
  const [name = '', qualifier] = parts.toReversed()
  const { context } = scope
  const sources = qualifier === undefined ? scope.sources : sourcesNamed(scope, parts.slice(0, -1))
  const found = named(context, qualifier === undefined ? scope.fields : sources.flatMap(({ fields }) => fields), name)
  return found.length > 0
    ? found
    : named(
        context,
        sources.flatMap(({ hidden = [] }) => hidden),
        name,
      )
}

function resolveIn(scope: NameScope, parts: readonly string[], direct: boolean): Operand | undefined {
  const name = parts.length === 1 ? parts[0] : undefined
  const candidates = candidatesIn(scope, parts)
  const picked = scope.restrict?.(candidates, name)
  if (picked || (scope.restrict && direct)) return picked
  if (candidates.length > 1) throw invalid(`the column ${parts.join('.')} is ambiguous`)
  const aliasesSeen = name !== undefined && !(direct && scope.aliasIsIndirect)
  return candidates[0] ?? (aliasesSeen ? scope.alias?.(name) : undefined)
}

/** Refuses a qualifier that means one table where its case counts, and another where it does not. */
function requireOneMeaning(scope: NameScope, qualifier: string): void {
  const isExact = (level: NameScope | undefined): boolean =>
    level !== undefined && (level.sources.some(({ name }) => name === qualifier) || isExact(level.parent))
  const nearest = findSource(scope, qualifier)
  if (nearest && nearest.name !== qualifier && isExact(scope))
    throw unsupported(`the names ${nearest.name} and ${qualifier}, which only some servers tell apart`)
}

export function resolveColumn(scope: NameScope, parts: readonly string[]): Operand {
  const { context } = scope
  const qualifier = parts.at(-2)
  if (qualifier !== undefined && context.rules.behaviour.tableCaseVaries) requireOneMeaning(scope, qualifier)
  for (let level: NameScope | undefined = scope; level; level = level.parent) {
    const found = resolveIn(level, parts, level === scope)
    if (found) return traitsOf(found.type).alwaysNull ? { kind: 'null', type: found.type } : found
    // In PostgreSQL the nearest table of that name hides the others.
    const hides = qualifier !== undefined && sourcesNamed(level, parts.slice(0, -1)).length > 0
    if (hides && context.rules.behaviour.wholeRows) break
  }
  const [name = ''] = parts
  const source = parts.length === 1 && context.rules.behaviour.wholeRows ? findSource(scope, name) : undefined
  if (source) return (source.scalar && source.fields[0]?.value) || wholeRow(source)
  if (/^(_?rowid_?|oid|ctid|xmin|xmax|tableoid)$/i.test(parts.at(-1) ?? ''))
    throw unsupported(`the system column ${parts.join('.')}`)
  if (/^(old|new)$/.test(qualifier ?? '') && context.writes.length > 0) throw unsupported('OLD and NEW in RETURNING')
  if (qualifier !== undefined && !findSource(scope, ...parts.slice(0, -1)))
    throw invalid(`there is no table ${parts.slice(0, -1).join('.')} in FROM`)
  throw invalid(
    `there is no column ${parts.join('.')}${candidatesIn(scope, parts).length > 0 ? ' among those selected or grouped by' : ''}`,
  )
}

export function findSource(scope: NameScope | undefined, ...qualifier: readonly string[]): FromSource | undefined {
  return scope && (sourcesNamed(scope, qualifier)[0] ?? findSource(scope.parent, ...qualifier))
}

export function wholeRow({ fields, present }: FromSource): RowOperand {
  return { kind: 'row', type: RECORD, fields, present }
}

export function sourceOfStar(scope: NameScope, qualifier: readonly string[]): FromSource {
  const source = findSource(scope, ...qualifier)
  if (!source)
    throw invalid(qualifier.length > 0 ? `there is no table ${qualifier.join('.')} in FROM` : '* cannot stand here')
  return source
}
