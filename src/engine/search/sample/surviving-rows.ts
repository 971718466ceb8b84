// Builds a database from a query, so that a row survives its joins and filters. Random rows almost never get through a
// join of many tables.
import { at, range } from '../../../core/algebra/lists.js'
import type { Table } from '../../../core/algebra/operators.js'
import type { SqlValue } from '../../../core/algebra/type.js'
import { constantCell, encodeConstraint, Encoder, isLegal, isTrue, layoutOf } from '../../encode/index.js'
import * as smt from '../../smt/index.js'
import type { Scenario } from '../scenario.js'
import { stateOf, type TestData, type Tuple } from '../test-data.js'
import { nthPlainValue } from './candidates.js'
import type { DataGenerator } from './generate.js'
import { Random } from './random.js'
import { type FieldTest, leader, type PlannedField, RowPlan } from './row-plan.js'

type FieldValues = Map<PlannedField, SqlValue | null>

const MAX_JOINED_TEXTS = 8

function groupedByLeader(fields: readonly PlannedField[]): Map<PlannedField, PlannedField[]> {
  const groups = new Map<PlannedField, PlannedField[]>()
  for (const field of fields) groups.set(leader(field), [...(groups.get(leader(field)) ?? []), field])
  return groups
}

function shuffled<T>(items: readonly T[], random: Random): T[] {
  const rest = [...items]
  return range(items.length).flatMap(() => rest.splice(random.below(rest.length), 1))
}

/** Texts that may match two LIKE patterns at once. */
function joinedTexts(values: readonly SqlValue[]): string[] {
  const texts = values.filter((value) => typeof value === 'string').slice(0, MAX_JOINED_TEXTS)
  return texts.flatMap((first) => texts.map((second) => first + second))
}

function passes(encoder: Encoder, { condition, inputs }: FieldTest, values: FieldValues): boolean {
  const layout = layoutOf(inputs.map(({ column }) => column))
  const cells = inputs.map(({ column, field }) => constantCell(values.get(leader(field)) ?? null, column.type))
  return isTrue(encoder.expression(condition, { layout, cells, outer: undefined })) !== smt.FALSE
}

function meetsConstraints(scenario: Scenario, data: TestData): boolean {
  const state = stateOf(data, scenario.arrayCapacity)
  const encoder = new Encoder(state, { liveness: scenario.liveness })
  const isStorable = (table: Table, tuple: Tuple): boolean =>
    table.columns.every(({ type, nullable }, position) => {
      const value = tuple[position]
      return value === null ? nullable : value === undefined || isLegal(value, type)
    })
  return (
    [...data.tables].every(([table, tuples]) => tuples.every((tuple) => isStorable(table, tuple))) &&
    [...scenario.constraints, ...scenario.unvalidated].every(
      (constraint) => encodeConstraint(encoder, constraint, (table) => state.rows(table)) === smt.TRUE,
    )
  )
}

/** A database on which `before`, or for odd seeds `after`, is likely to have a row. Nothing if it breaks a constraint. */
export function survivingRows(scenario: Scenario, generator: DataGenerator, seed: number): TestData | undefined {
  const random = new Random(seed)
  const plan = new RowPlan(scenario, seed % 2 === 0 ? scenario.before : scenario.after, random)
  const start = generator.small(seed, 1)
  const encoder = new Encoder(stateOf(start, scenario.arrayCapacity), { liveness: scenario.liveness })
  const positionsOf = (table: Table): readonly number[] => scenario.tables.get(table) ?? []
  const groups = groupedByLeader(
    plan.rows.flatMap(({ table, fields }) => positionsOf(table).map((position) => at(fields, position))),
  )
  const argumentValues = [...scenario.parameters].map(([name, { type }]) => [type, start.parameters.get(name)] as const)

  const values: FieldValues = new Map()
  for (const [first, fields] of groups) {
    const { id, type } = first.column
    const { named, edges } = generator.candidatesOf(id, type)
    const given = argumentValues.flatMap(([{ kind }, value]) => (kind === type.kind ? (value ?? []) : []))
    // A value of its own keeps keys apart, and makes rows join only as planned.
    const own = nthPlainValue(type, values.size)
    const exact = shuffled([...named, ...given], random)
    // A changed comparison shows on the constant itself, and a changed constant beside it.
    const special = random.chance(0.5) ? [...exact, ...edges] : shuffled([...exact, ...edges], random)
    values.set(first, null)
    const tests = plan.tests.filter(
      ({ inputs }) =>
        inputs.some(({ field }) => leader(field) === first) &&
        inputs.every(({ field }) => values.has(leader(field)) || !groups.has(leader(field))),
    )
    const isFree = tests.length === 0 && (fields.length > 1 || type.kind === 'integer' || random.chance(0.5))
    const options = (
      isFree ? [own, ...special] : [...special, own, ...(type.kind === 'text' ? joinedTexts(exact) : [])]
    ).filter((value) => fields.every(({ column }) => isLegal(value, column.type)))
    const fits = (value: SqlValue | null): boolean =>
      tests.every((test) => passes(encoder, test, values.set(first, value)))
    const chosen = [...options, null].find(fits)
    values.set(first, chosen === undefined ? (options[0] ?? null) : chosen)
  }

  const tables = new Map<Table, Tuple[]>([...scenario.tables.keys()].map((table) => [table, []]))
  for (const { table, fields } of plan.rows) {
    const tuple: (SqlValue | null | undefined)[] = []
    for (const position of positionsOf(table)) tuple[position] = values.get(leader(at(fields, position)))
    tables.get(table)?.push(tuple)
  }
  const data = { ...start, tables }
  return meetsConstraints(scenario, data) ? data : undefined
}
