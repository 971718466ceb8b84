// Variables that stand for every database with up to `rowBound` rows a table, and for all arguments.
import { at, range } from '../../../core/algebra/lists.js'
import * as numeric from '../../../core/algebra/numeric.js'
import type { Table, UniqueKey } from '../../../core/algebra/operators.js'
import { NOW } from '../../../core/algebra/statement.js'
import { hasSpellings, isNumeric, type SqlType, type SqlValue } from '../../../core/algebra/type.js'
import { sameType } from '../../../core/algebra/type-compatibility.js'
import {
  type EncodedCell,
  isLegal,
  keyOf,
  type DatabaseState,
  type StoredRow,
  symbolicCell,
} from '../../encode/index.js'
import * as smt from '../../smt/index.js'
import type { Term } from '../../smt/index.js'
import { nthPlainValue } from '../sample/candidates.js'
import type { Scenario } from '../scenario.js'
import { today, type TestData } from '../test-data.js'

const MAX_PLACES = 6

export class SymbolicDatabase implements DatabaseState {
  readonly arrayCapacity: number
  readonly recursionDepth: number
  /**
   * The condition that values fit their types and rows are sorted. Sorting spares the solver databases that differ only
   * in the order of rows.
   */
  readonly wellFormed: Term
  private readonly tables = new Map<Table, StoredRow[]>()
  private readonly parameters = new Map<string, EncodedCell>()

  constructor(
    private readonly scenario: Pick<Scenario, 'tables' | 'constraints' | 'parameters' | 'arrayCapacity'>,
    rowBound: number,
  ) {
    this.arrayCapacity = scenario.arrayCapacity
    this.recursionDepth = rowBound + 2
    const conditions: Term[] = []
    // Facts that are declared about a variable hold until the terms are reset, so each database gets variables of its
    // own.
    const prefix = smt.freshVariable('bool').id
    for (const [table, positions] of scenario.tables) {
      const rows = range(rowBound).map((index) => {
        const name = JSON.stringify([prefix, table.name, index])
        const present = smt.variable(name, 'bool')
        const cells: EncodedCell[] = []
        for (const position of positions) {
          const { type, nullable } = at(table.columns, position)
          const { cell, legal } = symbolicCell(`${name} ${position}`, type, nullable)
          conditions.push(smt.implies(present, legal))
          cells[position] = { ...cell, value: this.reference(table, position, name) ?? cell.value }
        }
        return { present, cells }
      })
      this.tables.set(table, rows)
      conditions.push(
        ...rows.slice(1).map(({ present }, index) => smt.implies(present, at(rows, index).present)),
        this.sorted(table, rows),
      )
    }
    for (const [name, { type, nullable }] of scenario.parameters) {
      const { cell, legal } = symbolicCell(`parameter ${name}`, type, nullable)
      conditions.push(legal)
      this.parameters.set(name, cell)
    }
    this.wellFormed = smt.all(conditions)
  }

  rows(table: Table): readonly StoredRow[] {
    return this.tables.get(table) ?? []
  }

  parameter(name: string, type: SqlType): EncodedCell {
    return this.parameters.get(name) ?? symbolicCell(`parameter ${name}`, type, false).cell
  }

  /** The condition that `now()` is today, when a counterexample would be replayed. */
  isToday(): Term {
    const now = this.parameters.get(NOW)
    return now ? smt.equal(now.value, smt.constant(today())) : smt.TRUE
  }

  /**
   * The solver's model as real data. Values are adjusted to the nearest legal ones, since the solver knows nothing of
   * floats, JSON syntax or text lengths.
   */
  testDataOf(model: smt.SmtModel): TestData {
    const evaluate = smt.evaluator(model)
    const documents: SqlValue[] = []
    const read = (cell: EncodedCell, type: SqlType): SqlValue | null => {
      if (evaluate(cell.isNull) === true) return null
      const value = evaluate(cell.value)
      if (type.kind === 'json' || type.kind === 'array' || type.kind === 'other') {
        if (!documents.includes(value)) documents.push(value)
        return typeof value === 'string' && /^[[{].*[\]}]$/.test(value)
          ? value
          : nthPlainValue(type, documents.indexOf(value))
      }
      if (isLegal(value, type)) return value
      if (typeof value === 'string' && type.kind === 'text')
        return Array.from(value.replaceAll('\0', '').trimEnd()).slice(0, type.maxLength).join('')
      if (type.kind === 'float') return smt.valueOf(smt.nearestFloat(smt.constant(value), type.bits))
      return type.kind === 'decimal' && isNumeric(value)
        ? numeric.round(value, MAX_PLACES, 'halfAwayFromZero')
        : nthPlainValue(type, 0)
    }
    const tables = [...this.tables].map(([table, rows]) => {
      const stored = rows.filter(({ present }) => evaluate(present) === true)
      return [
        table,
        stored.map(({ cells }) =>
          Array.from(cells, (cell, position) => cell && read(cell, at(table.columns, position).type)),
        ),
      ] as const
    })
    const parameters = [...this.scenario.parameters].map(
      ([name, { type }]) => [name, read(this.parameter(name, type), type)] as const,
    )
    const choices = new Map([...model.variables].map(([{ name }, value]) => [name, value]))
    return { tables: new Map(tables), parameters: new Map(parameters), unknownFunction: model.unknownFunction, choices }
  }

  /** The condition that the tables or the arguments differ from those of this model. */
  otherThan(model: smt.SmtModel): Term {
    const evaluate = smt.evaluator(model)
    const rows = [...this.tables.values()].flat()
    const cells = [
      ...rows.filter(({ present }) => evaluate(present) === true).flatMap((row) => row.cells),
      ...this.parameters.values(),
    ]
    const terms = [
      ...rows.map(({ present }) => present),
      ...cells.flatMap((cell) => (cell ? [cell.isNull, cell.value] : [])),
    ]
    return smt.not(smt.all(terms.map((term) => smt.equal(term, smt.constant(evaluate(term))))))
  }

  /**
   * The value of a foreign key column, as a choice among the parent's keys. Comparisons with those keys then fold
   * without arithmetic.
   */
  private reference(table: Table, position: number, row: string): Term | undefined {
    const { type } = at(table.columns, position)
    for (const constraint of this.scenario.constraints) {
      if (
        constraint.kind !== 'foreignKey' ||
        constraint.table !== table ||
        constraint.key.columns.join() !== String(position)
      )
        continue
      const [parent, theirs] = [constraint.key.parent(), at(constraint.key.parentColumns, 0)]
      const keys = this.rows(parent).flatMap(({ cells }) => cells[theirs]?.value ?? [])
      const [last] = keys.slice(-1)

      if (
        !last ||
        !sameType(type, at(parent.columns, theirs).type) ||
        hasSpellings(type) ||
        !keys.every((key) => smt.annotations.ascending.has(key)) ||
        this.keyPosition(table) === position
      )
        continue
      return keys
        .slice(0, -1)
        .reduceRight(
          (rest, key, index) => smt.ite(smt.variable(`${row} ${position} refers to ${index}`, 'bool'), key, rest),
          last,
        )
    }
    return undefined
  }

  /**
   * The position of a NOT NULL column that is a unique key by itself. Booleans are left out, since absent rows need
   * distinct values too.
   */
  private keyPosition(table: Table): number | undefined {
    return this.scenario.tables.get(table)?.find((position) => {
      const { id, nullable, type } = at(table.columns, position)
      const isOnlyKey = ({ keys, where }: UniqueKey): boolean =>
        !where && keys.every((key) => key.kind === 'column' && key.column.id === id)
      return !nullable && type.kind !== 'boolean' && table.uniqueKeys.some(isOnlyKey)
    })
  }

  /**
   * The condition that rows are sorted: strictly by a unique key, so that comparisons of keys fold, or else loosely by
   * any integer column.
   */
  private sorted(table: Table, rows: readonly StoredRow[]): Term {
    const valuesAt = (position: number): Term[] =>
      rows
        .flatMap(({ cells }) => cells[position] ?? [])
        .map((cell) => keyOf(cell, at(table.columns, position).type).value)
    const key = this.keyPosition(table)
    if (key !== undefined) return smt.declareAscending(valuesAt(key))
    const values =
      this.scenario.tables
        .get(table)
        ?.map(valuesAt)
        .find(([first]) => first?.sort === 'int') ?? []
    return smt.all(values.slice(1).map((value, index) => smt.atMost(at(values, index), value)))
  }
}
