// One row of a table that is being written, as a value for each of its columns.
import {
  and,
  cast,
  constant,
  FALSE,
  freshColumn,
  ifElse,
  isNull,
  not,
  project,
  same,
} from '../../../core/algebra/build.js'
import { at, zip } from '../../../core/algebra/lists.js'
import type { Expression, Relation, Table } from '../../../core/algebra/operators.js'
import { hasSpellings, TEXT } from '../../../core/algebra/type.js'
import { invalid, Problem, unsupported } from '../../../core/problem.js'
import type { AssignmentSyntax, Expr, TableName } from '../../syntax/ast.js'
import type { TableDefinition } from '../../catalog.js'
import { parseExpression } from '../../syntax/parse/index.js'
import { within } from '../../syntax/position.js'
import { opaque, type Operand } from '../../values/operand.js'
import { candidatesIn } from '../names.js'
import { rootScope, sameName, type LowerContext, type NameScope } from '../scope.js'
import { Substitution } from '../expressions/substitute.js'
import { keyOf } from '../query/tables.js'

export type Values = readonly Expression[]

export interface WriteTarget {
  readonly table: Table
  readonly definition: TableDefinition
  /** Its name or alias in the statement. */
  readonly name: string
}

export function targetOf(name: TableName, context: LowerContext): WriteTarget {
  const key = keyOf(name, context)
  const definition = context.schema.tables.get(key)
  if (!definition) throw unsupported(`a write to the view ${name.parts.join('.')}`)
  return { table: context.table(key), definition, name: name.alias?.name ?? name.parts.at(-1) ?? '' }
}

export function positionOf({ table }: WriteTarget, name: string, context: LowerContext): number {
  const position = table.columns.findIndex((column) => sameName(context, column.name, name))
  if (position < 0) throw invalid(`the table ${table.name} has no column ${name}`)
  return position
}

/** Restates an expression over the table's own columns as one over this row. */
export function onRow({ columns }: Table, values: Values): (expression: Expression) => Expression {
  const byId = new Map(zip(columns, values).map(([{ id }, value]) => [id, value]))
  return new Substitution(
    (part) => (part.kind === 'column' ? byId.get(part.column.id) : undefined),
    new Set(byId.keys()),
  ).expression
}

export function withGenerated({ table, definition }: WriteTarget, values: Values): Expression[] {
  return table.columns.reduce<Expression[]>(
    (row, { generated, name }, position) => {
      if (definition.columns[position]?.generated === undefined) return row
      if (!generated) throw unsupported(`a write to a table with the generated column ${name}`)
      return row.with(position, onRow(table, row)(generated))
    },
    [...values],
  )
}

/** Whether the row meets the table's NOT NULL and CHECK constraints. */
export function isAcceptable(table: Table, values: Values): Expression {
  const present = zip(table.columns, values).flatMap(([{ nullable }, value]) => (nullable ? [] : [not(isNull(value))]))
  const checks = [...table.checks, ...table.unvalidated.checks].map(onRow(table, values))
  return and(...present, ...checks.map((check) => not(same(check, FALSE))))
}

export function asTableRows({ columns }: Table, input: Relation, values: Values): Relation {
  return project(
    input,
    zip(columns, values).map(([{ name, type }, value]) => ({ column: freshColumn(name, type), expression: value })),
  )
}

export function defaultOf({ table, definition }: WriteTarget, position: number, context: LowerContext): Operand {
  const { type, name, nullable } = at(table.columns, position)
  const { default: text, autoIncrement } = at(definition.columns, position)
  if (autoIncrement) return { kind: 'fresh', name: 'nextval', type }
  const takesFirst = type.kind === 'enum' && !nullable && context.rules.behaviour.enumsDefaultToFirst
  if (text === undefined) return constant(takesFirst ? 0 : null, type)
  try {
    const { parsed, expr } = parseExpression(text, context.schema.dialect)
    const value = context.expression(expr, rootScope({ ...context, parsed, inserting: true }))
    return value.kind === 'fresh' ? value : context.rules.assign(value, type)
  } catch (error) {
    if (!(error instanceof Problem)) throw error
    return opaque(`default of ${table.name}.${name}`, [], type, 'unknown')
  }
}

function assigned(target: WriteTarget, position: number, value: Expr | Operand, scope: NameScope): Expression {
  const { context } = scope
  const { name, type } = at(target.table.columns, position)
  const { generated, alwaysIdentity } = at(target.definition.columns, position)
  const isDefault = value.kind === 'default'
  if (!isDefault && (generated !== undefined || alwaysIdentity))
    throw invalid(`the column ${name} can only be set to DEFAULT`)
  const operand =
    'at' in value ? (isDefault ? defaultOf(target, position, context) : context.expression(value, scope)) : value
  return context.rules.assign(operand, type)
}

/** The value, to be compared letter by letter. */
export function exactly(value: Expression): Expression {
  return hasSpellings(value.type) ? cast(value, TEXT) : value
}

/** A column with ON UPDATE takes that value if another column changes, unless SET assigns it. */
function withOnUpdate(
  target: WriteTarget,
  old: Values,
  row: Values,
  set: readonly number[],
  context: LowerContext,
): Values {
  return zip(target.definition.columns, row).map(([{ onUpdate, type }, value], position) => {
    if (onUpdate === undefined || set.includes(position)) return value
    const { parsed, expr } = parseExpression(onUpdate, context.schema.dialect)
    const stamp = context.rules.assign(context.expression(expr, rootScope({ ...context, parsed })), type)
    const unchanged = and(...set.map((other) => same(exactly(at(old, other)), exactly(at(row, other)))))
    return ifElse(unchanged, value, stamp, value.type)
  })
}

export interface Assigned {
  readonly values: Values
  /** The positions and the names of the columns that SET assigns. */
  readonly positions: readonly number[]
  readonly names: readonly string[]
}

/** The row after SET. `scopeFor` gives the names that a value sees, when the target's row holds these values. */
export function afterAssignments(
  target: WriteTarget,
  old: Values,
  assignments: readonly AssignmentSyntax[],
  scopeFor: (row: Values) => NameScope,
): Assigned {
  const row = [...old]
  const seen = new Set<number>()
  for (const { targets, value } of assignments) {
    const { context } = scopeFor(old)
    const { assignsInTurn, joinsTarget, strict } = context.rules.behaviour
    const scope = scopeFor(assignsInTurn ? [...row] : old)
    within(context.parsed.sql, value.at, () => {
      const values = targets.length === 1 ? [value] : valuesOfRow(value, scope)
      if (values.length !== targets.length) throw invalid('SET has more columns than values, or fewer')
      for (const [parts, given] of zip(targets, values)) {
        const [name = '', qualifier] = parts.toReversed()
        if (qualifier !== undefined && strict)
          throw invalid(`the table ${target.table.name} has no column ${qualifier}`)
        const isOwn =
          qualifier === undefined
            ? target.table.columns.some((column) => sameName(context, column.name, name))
            : sameName(context, target.name, qualifier)
        if (!isOwn && joinsTarget && candidatesIn(scope, parts).length > 0)
          throw unsupported('an UPDATE of several tables')
        const position = positionOf(target, isOwn ? name : parts.join('.'), context)
        if (seen.has(position) && strict) throw invalid(`the column ${name} is set twice`)
        seen.add(position)
        row[position] = assigned(target, position, given, scope)
      }
    })
  }
  const positions = [...seen]
  return {
    values: withGenerated(target, withOnUpdate(target, old, row, positions, scopeFor(old).context)),
    positions,
    names: positions.map((position) => at(target.table.columns, position).name),
  }
}

function valuesOfRow(value: Expr, scope: NameScope): readonly (Expr | Operand)[] {
  if (value.kind === 'row') return value.elements
  const row = scope.context.expression(value, scope)
  return row.kind === 'row' ? row.fields.map((field) => field.value) : [row]
}
