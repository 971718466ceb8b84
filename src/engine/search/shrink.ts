// Makes a counterexample as small and as plain as it can be.
import { at } from '../../core/algebra/lists.js'
import type { Table } from '../../core/algebra/operators.js'
import { NOW } from '../../core/algebra/statement.js'
import { exactValueKey, sameValue, type SqlType, type SqlValue } from '../../core/algebra/type.js'
import { isLegal } from '../encode/index.js'
import type { DataGenerator } from './sample/generate.js'
import type { ValueSource } from './sample/hints.js'
import type { Scenario } from './scenario.js'
import { rowCount, type Tuple, withRows, type TestData } from './test-data.js'

/** Whether the data is still a counterexample. */
export type DifferenceTest = (data: TestData) => Promise<boolean>

/** The most rows that shrinking may evaluate in all. Only the large databases made for a big constant ever reach it. */
const ROW_BUDGET = 60_000
const MAX_ROWS_TO_TIDY = 16

/** Removes the rows whose parent rows are gone, repeatedly, so that foreign keys still hold. */
function withoutOrphans(scenario: Scenario, data: TestData): TestData {
  for (const constraint of scenario.constraints) {
    if (constraint.kind !== 'foreignKey') continue
    const { table, key } = constraint
    const entry = (row: Tuple, positions: readonly number[]): string =>
      positions.map((position) => exactValueKey(row[position] ?? null)).join()
    const parents = new Set(data.tables.get(key.parent())?.map((row) => entry(row, key.parentColumns)))
    const rows = data.tables.get(table) ?? []
    const kept = rows.filter(
      (row) => key.columns.some((position) => row[position] === null) || parents.has(entry(row, key.columns)),
    )
    if (kept.length < rows.length) return withoutOrphans(scenario, withRows(data, table, kept))
  }
  return data
}

/** Removes rows, first many at a time and then fewer, until no single row can go. */
export async function withFewestRows(
  scenario: Scenario,
  start: TestData,
  stillDiffers: DifferenceTest,
): Promise<TestData> {
  let data = start
  let budget = ROW_BUDGET
  const shrinkTable = async (table: Table): Promise<void> => {
    const rowsNow = (): readonly Tuple[] => data.tables.get(table) ?? []
    for (let run = Math.ceil(rowsNow().length / 2); run >= 1; run = Math.floor(run / 2)) {
      for (let end = rowsNow().length; end > 0 && budget > 0; end = Math.min(end - run, rowsNow().length)) {
        const smaller = withoutOrphans(
          scenario,
          withRows(data, table, rowsNow().toSpliced(Math.max(end - run, 0), Math.min(run, end))),
        )
        budget -= rowCount(smaller)
        if (await stillDiffers(smaller)) data = smaller
      }
    }
  }
  for (let before = Infinity; rowCount(data) < before && budget > 0;) {
    before = rowCount(data)
    for (const table of [...scenario.tables.keys()].reverse()) await shrinkTable(table)
  }
  return data
}

interface ValueSlot {
  readonly source: ValueSource
  readonly type: SqlType
  read(data: TestData): SqlValue | null | undefined
  write(data: TestData, value: SqlValue): TestData
}

function placesOf(scenario: Scenario, data: TestData): ValueSlot[] {
  const cells = [...scenario.tables].flatMap(([table, positions]) =>
    (data.tables.get(table) ?? []).flatMap((_, index) =>
      positions.map((position): ValueSlot => ({
        source: at(table.columns, position).id,
        type: at(table.columns, position).type,
        read: (current) => current.tables.get(table)?.[index]?.[position],
        write: (current, value) => {
          const rows = current.tables.get(table) ?? []
          return withRows(current, table, rows.with(index, at(rows, index).with(position, value)))
        },
      })),
    ),
  )
  const parameters = [...scenario.parameters]
    .filter(([name]) => name !== NOW)
    .map(([name, { type }]): ValueSlot => ({
      source: name,
      type,
      read: (current) => current.parameters.get(name),
      write: (current, value) => ({ ...current, parameters: new Map(current.parameters).set(name, value) }),
    }))
  return [...cells, ...parameters]
}

/**
 * Makes the data easier to read. Optional arguments are left out, and an odd value is replaced, wherever it occurs, by
 * a simple one or by a constant of the queries.
 */
export async function withPlainValues(
  scenario: Scenario,
  generator: DataGenerator,
  start: TestData,
  stillDiffers: DifferenceTest,
): Promise<TestData> {
  let data = start
  if (rowCount(data) > MAX_ROWS_TO_TIDY) return data
  const attempt = async (changed: TestData): Promise<boolean> => {
    const kept = await stillDiffers(changed)
    if (kept) data = changed
    return kept
  }
  for (const [name, { nullable }] of scenario.parameters) {
    if (nullable && data.parameters.get(name) !== null)
      await attempt({ ...data, parameters: new Map(data.parameters).set(name, null) })
  }

  const places = placesOf(scenario, data)
  const settled = new Set<ValueSlot>()
  for (const place of places) {
    const value = place.read(data)
    const { plain, named, edges } = generator.candidatesOf(place.source, place.type)
    if (settled.has(place) || value === undefined || value === null || named.some((known) => sameValue(known, value)))
      continue
    const family = generator.hints.familyOf(place.source)
    const equals = places.filter((other) => family.sources.has(other.source) && sameValue(other.read(data), value))
    const ranked = [...plain, ...named.slice(0, 8), ...edges.slice(0, 16)]
    const rank = ranked.findIndex((known) => sameValue(known, value))
    const better = rank < 0 ? ranked : ranked.slice(0, Math.min(rank, plain.length))
    for (const candidate of better.filter((option) => equals.every(({ type }) => isLegal(option, type)))) {
      if (await attempt(equals.reduce((current, other) => other.write(current, candidate), data))) break
    }
    for (const other of equals) settled.add(other)
  }
  return data
}
