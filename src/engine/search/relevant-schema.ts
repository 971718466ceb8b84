// The tables, columns and constraints that can matter to some statements. The rest of the schema is never encoded.
import { at } from '../../core/algebra/lists.js'
import type { Liveness } from '../../core/algebra/liveness.js'
import type { Expression, ForeignKey, Relation, Table } from '../../core/algebra/operators.js'
import { freeColumns } from '../../core/algebra/walk.js'
import type { TableConstraint } from '../encode/index.js'

export interface RelevantSchema {
  /** The positions of the columns that matter, with parents before children as far as references allow. */
  readonly tables: ReadonlyMap<Table, readonly number[]>
  /** The constraints that every stored row meets, so a pass may rely on them. */
  readonly constraints: readonly TableConstraint[]
  /** Enforced on new rows only. A counterexample must meet them, and a pass may not rely on them. */
  readonly unvalidated: readonly TableConstraint[]
}

function positionsRead(table: Table, expressions: readonly (Expression | undefined)[]): number[] {
  return table.columns.flatMap(({ id }, position) =>
    expressions.some((expression) => expression && freeColumns(expression).has(id)) ? [position] : [],
  )
}

function positionsOf(constraint: TableConstraint): readonly number[] {
  switch (constraint.kind) {
    case 'check':
      return positionsRead(constraint.table, [constraint.condition])
    case 'unique':
      return positionsRead(constraint.table, [...constraint.key.keys, constraint.key.where])
    case 'foreignKey':
      return constraint.key.columns
    case 'generated':
      return [constraint.position, ...positionsRead(constraint.table, [constraint.value])]
    default:
      return [constraint.position]
  }
}

function rowConstraints(
  table: Table,
  { checks, foreignKeys }: Pick<Table, 'checks' | 'foreignKeys'>,
): TableConstraint[] {
  return [
    ...checks.map((condition) => ({ kind: 'check' as const, table, condition })),
    ...foreignKeys.map((key) => ({ kind: 'foreignKey' as const, table, key })),
  ]
}

export function constraintsOf(table: Table): TableConstraint[] {
  return [
    ...table.columns.flatMap(({ generated }, position) =>
      generated ? [{ kind: 'generated' as const, table, position, value: generated }] : [],
    ),
    ...table.uniqueKeys.map((key) => ({ kind: 'unique' as const, table, key })),
    ...rowConstraints(table, table),
  ]
}

function isRequired(table: Table, { columns }: ForeignKey): boolean {
  return columns.every((position) => !at(table.columns, position).nullable)
}

/**
 * Whether the foreign key has to be encoded. It need not be if a parent row can always be added afterwards, which fails
 * when the queries read the parent or a table that it needs.
 */
function constrainsChild(key: ForeignKey, read: ReadonlySet<Table>, seen: Set<Table> = new Set()): boolean {
  const parent = key.parent()
  if (read.has(parent)) return true
  if (seen.has(parent)) return false
  seen.add(parent)
  const onKey = (positions: readonly number[]): boolean =>
    positions.some((position) => key.parentColumns.includes(position))
  return (
    parent.checks.some((check) => onKey(positionsRead(parent, [check]))) ||
    parent.foreignKeys.some(
      (next) => (isRequired(parent, next) || onKey(next.columns)) && constrainsChild(next, read, seen),
    )
  )
}

export function relevantSchemaOf(
  relations: Iterable<Relation>,
  liveness: Liveness,
  written: readonly Table[],
  assumed: (table: Table) => TableConstraint[],
): RelevantSchema {
  const columns = new Map<Table, Set<number>>()
  const use = (table: Table, positions: readonly number[]): void => {
    columns.set(table, new Set([...(columns.get(table) ?? []), ...positions]))
  }
  for (const relation of relations) {
    if (relation.kind === 'scan')
      use(
        relation.table,
        relation.columns.flatMap((column, position) => (liveness.isLive(column) ? [position] : [])),
      )
  }
  for (const table of written) {
    use(table, [...table.columns.keys()])
    // A written row needs its parents to be there already.
    for (const key of table.foreignKeys) use(key.parent(), key.parentColumns)
  }
  const read = new Set(columns.keys())

  const pending = new Map<Table, { constraint: TableConstraint; validated: boolean }[]>()
  const [constraints, unvalidated]: [TableConstraint[], TableConstraint[]] = [[], []]
  const matters = (constraint: TableConstraint): boolean => {
    const touched = positionsOf(constraint).some((position) => columns.get(constraint.table)?.has(position))
    if (constraint.kind !== 'foreignKey') return touched
    return (touched || isRequired(constraint.table, constraint.key)) && constrainsChild(constraint.key, read)
  }
  for (let grew = true; grew;) {
    grew = false
    for (const table of columns.keys()) {
      const candidates = pending.get(table) ?? [
        ...[...constraintsOf(table), ...assumed(table)].map((constraint) => ({ constraint, validated: true })),
        ...rowConstraints(table, table.unvalidated).map((constraint) => ({ constraint, validated: false })),
      ]
      const taken = candidates.filter(({ constraint }) => matters(constraint))
      pending.set(
        table,
        candidates.filter((candidate) => !taken.includes(candidate)),
      )
      for (const { constraint, validated } of taken) {
        ;(validated ? constraints : unvalidated).push(constraint)
        use(table, positionsOf(constraint))
        if (constraint.kind === 'foreignKey') use(constraint.key.parent(), constraint.key.parentColumns)
        grew = true
      }
    }
  }

  const tables = new Map<Table, number[]>()
  const entered = new Set<Table>()
  const place = (table: Table): void => {
    if (entered.has(table)) return
    entered.add(table)
    for (const constraint of [...constraints, ...unvalidated])
      if (constraint.kind === 'foreignKey' && constraint.table === table) place(constraint.key.parent())
    tables.set(
      table,
      [...(columns.get(table) ?? [])].sort((left, right) => left - right),
    )
  }
  for (const table of columns.keys()) place(table)
  return { tables, constraints, unvalidated }
}
