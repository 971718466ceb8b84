// The rows that a search has met, and what the schema says of them.
import type { Expression, Table } from '../../../core/algebra/operators.js'
import { ROW_TYPE } from '../form/bag.js'
import { constant, implies, same, unknownsIn } from '../form/scalar.js'
import { keyClash, member, parentOf, reference, rowFacts } from '../form/tables.js'

export type ConditionTruth = (condition: Expression) => boolean | undefined

interface KnownRow {
  readonly row: Expression
  readonly isHeld: Expression
  readonly facts: readonly Expression[]
  /**
   * For each earlier row of the same table: the condition that the two are one row, and the conditions that they agree
   * on a unique key.
   */
  readonly earlier: readonly {
    readonly other: KnownRow
    readonly isSame: Expression
    readonly clashes: readonly Expression[]
  }[]
}

const MAX_PARENT_STEPS = 3

export class KnownRows {
  /** Rows are numbered from 0, so no table holds this one. It stands for the missing side of an outer join. */
  readonly noRow = constant(-1, ROW_TYPE)
  private readonly tables = new Map<Table, KnownRow[]>()
  private readonly sought = new Set<Table>()

  add(table: Table, row: Expression): void {
    const others = this.tables.get(table) ?? []
    const isHeld = member(table, row)
    const earlier = others.map((other) => ({
      other,
      isSame: same(other.row, row),
      clashes: table.uniqueKeys.map((key) => keyClash(table, key, other.row, row)),
    }))
    this.tables.set(table, [
      ...others,
      { row, isHeld, facts: rowFacts(table, row).map((fact) => implies(isHeld, fact)), earlier },
    ])
  }

  /**
   * The known rows of the table, without those that the assignment makes equal to an earlier one. With `optional`, also
   * rows that it does not put in the table.
   */
  candidates(table: Table, optional: boolean, truthOf: ConditionTruth): Expression[] {
    this.sought.add(table)
    return (this.tables.get(table) ?? [])
      .filter(({ isHeld, earlier }) => (optional || truthOf(isHeld)) && !earlier.some(({ isSame }) => truthOf(isSame)))
      .map(({ row }) => row)
  }

  private held(truthOf: ConditionTruth): KnownRow[] {
    return [...this.tables.values()].flat().filter(({ isHeld }) => truthOf(isHeld))
  }

  /**
   * The constraints on the known rows: all checks, and each unique key on which the assignment makes two rows agree.
   * With `unsettled`, also the keys where it leaves that open.
   */
  constraints(truthOf: ConditionTruth, unsettled: boolean): Expression[] {
    return this.held(truthOf).flatMap(({ facts, earlier }) => [
      ...facts,
      ...earlier.flatMap(({ other, isSame, clashes }) =>
        truthOf(other.isHeld) && !truthOf(isSame)
          ? clashes.filter((clash) => truthOf(clash) ?? unsettled).map((clash) => implies(clash, isSame))
          : [],
      ),
    ])
  }

  /**
   * States that foreign keys have parent rows, but only for the parent tables in which some `exists` is looking for a
   * row.
   */
  parents(truthOf: ConditionTruth): Expression[] {
    return [...this.tables.keys()].flatMap((table) =>
      table.foreignKeys.flatMap((key) => {
        if (!this.sought.has(key.parent())) return []
        const maxSteps = key.parent() === table ? 1 : MAX_PARENT_STEPS
        const children = (this.tables.get(table) ?? []).filter(
          ({ row, isHeld }) => truthOf(isHeld) && unknownsIn([row]).length < maxSteps,
        )
        return children.flatMap(({ row }) => {
          if (this.tables.get(key.parent())?.some((known) => truthOf(reference(table, key, row, known.row).isMet)))
            return []
          const { isMade, isMet } = reference(table, key, row, parentOf(table, key, row))
          return implies(isMade, isMet)
        })
      }),
    )
  }
}
