// Makes a counterexample as small and as plain as it can be.
import { at } from '../../core/algebra/lists.js'
import type { Table } from '../../core/algebra/operators.js'
import { NOW } from '../../core/algebra/statement.js'
import type { SqlType, Value } from '../../core/algebra/type.js'
import { isLegal } from '../encode/index.js'
import * as smt from '../smt/index.js'
import type { Generator } from './sample/generate.js'
import type { Source } from './sample/hints.js'
import type { Scenario } from './scenario.js'
import { rowCount, type Tuple, withRows, type World } from './world.js'

/** Whether the world is still a counterexample. */
export type Oracle = (world: World) => Promise<boolean>

/** In rows looked at. Only the large databases that a big constant asks for ever reach it. */
const ROW_BUDGET = 60_000
const MAX_ROWS_TO_TIDY = 16

function same(left: Value | null | undefined, right: Value | null | undefined): boolean {
  return (
    left === right ||
    (typeof left === 'object' &&
      typeof right === 'object' &&
      left !== null &&
      right !== null &&
      smt.compareValues(left, right) === 0)
  )
}

/** Removes what referred to rows that are gone, and what referred to that. */
function withoutOrphans(scenario: Scenario, world: World): World {
  for (const constraint of scenario.constraints) {
    if (constraint.kind !== 'foreignKey') continue
    const { table, key } = constraint
    const entry = (row: Tuple, positions: readonly number[]): string =>
      positions.map((position) => smt.constant(row[position] ?? false).id).join()
    const parents = new Set(world.tables.get(key.parent())?.map((row) => entry(row, key.parentColumns)))
    const rows = world.tables.get(table) ?? []
    const kept = rows.filter(
      (row) => key.columns.some((position) => row[position] === null) || parents.has(entry(row, key.columns)),
    )
    if (kept.length < rows.length) return withoutOrphans(scenario, withRows(world, table, kept))
  }
  return world
}

/** Takes rows away, in runs that halve, until no single row can go. */
export async function withFewestRows(scenario: Scenario, start: World, stillDiffers: Oracle): Promise<World> {
  let world = start
  let budget = ROW_BUDGET
  const shrinkTable = async (table: Table): Promise<void> => {
    const rowsNow = (): readonly Tuple[] => world.tables.get(table) ?? []
    for (let run = Math.ceil(rowsNow().length / 2); run >= 1; run = Math.floor(run / 2)) {
      for (let end = rowsNow().length; end > 0 && budget > 0; end = Math.min(end - run, rowsNow().length)) {
        const smaller = withoutOrphans(
          scenario,
          withRows(world, table, rowsNow().toSpliced(Math.max(end - run, 0), Math.min(run, end))),
        )
        budget -= rowCount(smaller)
        if (await stillDiffers(smaller)) world = smaller
      }
    }
  }
  for (let before = Infinity; rowCount(world) < before && budget > 0;) {
    before = rowCount(world)
    for (const table of [...scenario.tables.keys()].reverse()) await shrinkTable(table)
  }
  return world
}

interface Place {
  readonly source: Source
  readonly type: SqlType
  read(world: World): Value | null | undefined
  write(world: World, value: Value): World
}

function placesOf(scenario: Scenario, world: World): Place[] {
  const cells = [...scenario.tables].flatMap(([table, positions]) =>
    (world.tables.get(table) ?? []).flatMap((_, index) =>
      positions.map((position): Place => ({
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
    .map(([name, { type }]): Place => ({
      source: name,
      type,
      read: (current) => current.parameters.get(name),
      write: (current, value) => ({ ...current, parameters: new Map(current.parameters).set(name, value) }),
    }))
  return [...cells, ...parameters]
}

/** Leaves out optional arguments, and replaces odd values, with all their equals, by plain ones or the queries' own. */
export async function withPlainValues(
  scenario: Scenario,
  generator: Generator,
  start: World,
  stillDiffers: Oracle,
): Promise<World> {
  let world = start
  if (rowCount(world) > MAX_ROWS_TO_TIDY) return world
  const attempt = async (changed: World): Promise<boolean> => {
    const kept = await stillDiffers(changed)
    if (kept) world = changed
    return kept
  }
  for (const [name, { nullable }] of scenario.parameters) {
    if (nullable && world.parameters.get(name) !== null)
      await attempt({ ...world, parameters: new Map(world.parameters).set(name, null) })
  }

  const places = placesOf(scenario, world)
  const settled = new Set<Place>()
  for (const place of places) {
    const value = place.read(world)
    const { plain, named, edges } = generator.candidatesOf(place.source, place.type)
    if (settled.has(place) || value === undefined || value === null || named.some((known) => same(known, value)))
      continue
    const family = generator.hints.familyOf(place.source)
    const equals = places.filter((other) => family.sources.has(other.source) && same(other.read(world), value))
    const ranked = [...plain, ...named.slice(0, 8), ...edges.slice(0, 16)]
    const rank = ranked.findIndex((known) => same(known, value))
    const better = rank < 0 ? ranked : ranked.slice(0, Math.min(rank, plain.length))
    for (const candidate of better.filter((option) => equals.every(({ type }) => isLegal(option, type)))) {
      if (await attempt(equals.reduce((current, other) => other.write(current, candidate), world))) break
    }
    for (const other of equals) settled.add(other)
  }
  return world
}
