// Every database with up to `bound` rows a table, and all arguments, as variables.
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
  /** Values are legal, and of databases that differ only in the order of rows, one is kept. */
  readonly wellFormed: Term
  private readonly tables = new Map<Table, StoredRow[]>()
  private readonly parameters = new Map<string, EncodedCell>()

  constructor(
    private readonly scenario: Scenario,
    rowBound: number,
  ) {
    this.arrayCapacity = scenario.arrayCapacity
    this.recursionDepth = rowBound + 2
    const conditions: Term[] = []
    // What is declared of a variable lasts, so no two databases may share one.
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

  /** The clock is where a counterexample is replayed. */
  isToday(): Term {
    const now = this.parameters.get(NOW)
    return now ? smt.equal(now.value, smt.constant(today())) : smt.TRUE
  }

  /** The nearest legal world: the solver knows neither floats, nor the syntax of JSON, nor the length of a text. */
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

  /** Anything but the database and arguments of this model. */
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

  /** A column that refers to a key can only hold one of its few values, and comparisons of those fold. */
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

  /** A column that is a key by itself, and has values enough for absent rows to differ too. */
  private keyPosition(table: Table): number | undefined {
    return this.scenario.tables.get(table)?.find((position) => {
      const { id, nullable, type } = at(table.columns, position)
      const isOnlyKey = ({ keys, where }: UniqueKey): boolean =>
        !where && keys.every((key) => key.kind === 'column' && key.column.id === id)
      return !nullable && type.kind !== 'boolean' && table.uniqueKeys.some(isOnlyKey)
    })
  }

  /** Rows ascend by a key, so that comparisons of keys fold. Without one, they at least never descend in one column. */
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
