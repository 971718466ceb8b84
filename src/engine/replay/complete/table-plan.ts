// A table's constraints, arranged for filling its rows one column at a time.
import { at, range } from '../../../core/algebra/lists.js'
import type { Expression, ForeignKey, Table, UniqueKey } from '../../../core/algebra/operators.js'
import { freeColumns, nodesBelow } from '../../../core/algebra/walk.js'
import type { Schema, TableDefinition } from '../../../sql/catalog.js'
import { lowerTable } from '../../../sql/index.js'
import { definitionOf } from '../table-sql.js'
import type { TypedValue } from './plain-values.js'

/** A constraint on one row. It can be evaluated once the columns at the positions in `reads` have values. */
export type RowConstraint = { readonly reads: readonly number[] } & (
  | { readonly kind: 'check'; readonly condition: Expression }
  | { readonly kind: 'unique'; readonly key: UniqueKey }
  | { readonly kind: 'generated'; readonly position: number; readonly expression: Expression }
)

/**
 * Columns that share constraints. Clusters share none with each other, so each can be filled in without backtracking
 * into another.
 */
export interface Cluster {
  readonly positions: readonly number[]
  readonly foreignKeys: readonly ForeignKey[]
  /** The constants of its checks. */
  readonly constants: readonly TypedValue[]
}

export interface TablePlan {
  readonly table: Table
  readonly definition: TableDefinition
  readonly rules: readonly RowConstraint[]
  readonly clusters: readonly Cluster[]
  /** The positions that foreign keys point at, which are better not left NULL. */
  readonly referenced: ReadonlySet<number>
}

const plans = new WeakMap<Table, TablePlan>()

function rulesOf(table: Table): RowConstraint[] {
  const reads = (...expressions: Expression[]): number[] =>
    table.columns.flatMap(({ id }, position) => (expressions.some((one) => freeColumns(one).has(id)) ? [position] : []))
  return [
    ...[...table.checks, ...table.unvalidated.checks].map((condition): RowConstraint => ({
      kind: 'check',
      condition,
      reads: reads(condition),
    })),
    ...table.uniqueKeys.map((key): RowConstraint => ({
      kind: 'unique',
      key,
      reads: reads(...key.keys, ...(key.where ? [key.where] : [])),
    })),
    ...table.columns.flatMap(({ generated: expression }, position): RowConstraint[] =>
      expression ? [{ kind: 'generated', position, expression, reads: reads(expression) }] : [],
    ),
  ]
}

function clustersOf(table: Table, rules: readonly RowConstraint[]): Cluster[] {
  const foreignKeys = [...table.foreignKeys, ...table.unvalidated.foreignKeys]
  const ties = [
    ...rules.map((rule) => (rule.kind === 'generated' ? [rule.position, ...rule.reads] : rule.reads)),
    ...foreignKeys.map(({ columns }) => columns),
  ]
  let groups = range(table.columns.length).map((position) => [position])
  for (const tie of ties) {
    const tied = groups.filter((group) => group.some((position) => tie.includes(position)))
    groups = [...groups.filter((group) => !tied.includes(group)), tied.flat().sort((a, b) => a - b)]
  }
  return groups
    .filter((positions) => positions.length > 0)
    .sort((a, b) => at(a, 0) - at(b, 0))
    .map((positions) => {
      const inside = (others: readonly number[]): boolean => others.some((position) => positions.includes(position))
      const checks = rules.flatMap((rule) => (rule.kind === 'check' && inside(rule.reads) ? [rule.condition] : []))
      const constants = [...nodesBelow({ expressions: checks }).expressions].flatMap((node) =>
        node.kind === 'constant' && node.value !== null ? [{ value: node.value, type: node.type }] : [],
      )
      return { positions, foreignKeys: foreignKeys.filter(({ columns }) => inside(columns)), constants }
    })
}

export function planOf(schema: Schema, key: string): TablePlan {
  const table = lowerTable(schema, key)
  const known = plans.get(table)
  if (known) return known
  const definition = definitionOf(schema, key)
  const targets = [...schema.tables.values()].flatMap(({ foreignKeys }) =>
    foreignKeys.flatMap(({ parent, parentColumns }) => (parent === key ? parentColumns : [])),
  )
  const referenced = new Set(
    definition.columns.flatMap(({ name }, position) => (targets.includes(name) ? [position] : [])),
  )
  const rules = rulesOf(table)
  const plan = { table, definition, rules, clusters: clustersOf(table, rules), referenced }
  plans.set(table, plan)
  return plan
}
