// What a side gave its caller, and how two such results compare.
import { at } from '../../../core/algebra/lists.js'
import type { SqlType } from '../../../core/algebra/type.js'
import { type LoweredPair, matchColumns, type PathRun } from '../../bind/index.js'
import type { Counterexample } from '../../../core/pair/result.js'
import { type Datum, datumKey, datumToValue, type EngineOutcome, type ResultSet } from '../../replay/index.js'
import type { Scenario } from '../../search/index.js'
import { throughDriver } from './through-driver.js'

export type EngineRows = Exclude<EngineOutcome, { error: string }>

/** The engine's outcome as the code around the query passes it on. */
function seenByCaller({ path }: PathRun, outcome: EngineOutcome): EngineOutcome {
  if ('throws' in path.outcome) return { error: path.outcome.throws }
  if ('error' in outcome) return outcome
  if ('skips' in path.outcome) return { ...outcome, columns: [], rows: [] }
  return path.firstRowOnly ? { ...outcome, rows: outcome.rows.slice(0, 1) } : outcome
}

/** What the caller of this side gets. No row is an error only if `after` alone requires one. */
export function outcomeOf({ runs }: Scenario, side: 0 | 1, outcomes: readonly EngineOutcome[]): EngineOutcome {
  const seen = seenByCaller(runs[side], at(outcomes, side))
  const throwsOnNoRow = side === 1 && runs[1].path.requiresRow && !runs[0].path.requiresRow
  return throwsOnNoRow && !('error' in seen) && seen.rows.length === 0 ? { error: 'no result' } : seen
}

/** SQLite and MariaDB give JSON as text, in which the order of members would count. */
function cellKey(datum: Datum, type: SqlType | undefined): string {
  const contents = type?.kind === 'json' && typeof datum === 'string' ? datumToValue(datum, type) : undefined
  return typeof contents === 'string' ? contents : datumKey(datum)
}

function rowKeys({ rows }: ResultSet, positions: readonly number[], types: readonly (SqlType | undefined)[]): string[] {
  return rows.map((row) => JSON.stringify(positions.map((position) => cellKey(row[position] ?? null, types[position]))))
}

function sameList(left: readonly string[], right: readonly string[]): boolean {
  return left.length === right.length && left.every((key, index) => key === right[index])
}

/** The keys of the tables that the statements may change, directly or through triggers and cascades. */
export function changedTables({ before, after }: Scenario): string[] {
  const writes = [...before.writes, ...after.writes]
  return [...new Set(writes.flatMap(({ table, sideTables }) => [table.name, ...(sideTables?.keys() ?? [])]))]
}

function tablesDiffer(scenario: Scenario, left: EngineRows, right: EngineRows): boolean {
  const writes = [...scenario.before.writes, ...scenario.after.writes]
  return changedTables(scenario).some((key) => {
    const unsteady = writes.flatMap(({ table, freshColumns, partlyFreshColumns = [], sideTables }) => [
      ...(table.name === key
        ? [...freshColumns, ...partlyFreshColumns].map((position) => at(table.columns, position).name)
        : []),
      ...(sideTables?.get(key) ?? []),
    ])
    // The values of a sequence are not compared, but the order in which the rows took them is.
    const sequence = scenario.before.writes
      .find(({ table, order }) => table.name === key && order?.promised)
      ?.table.columns.find(({ name, autoIncrement }) => autoIncrement && unsteady.includes(name))
    const [first = [], second = []] = [left, right].map(({ tables }) => {
      const { columns, rows } = tables.get(key) ?? { columns: [], rows: [] }
      const compared = columns.flatMap((name, position) => (unsteady.includes(name) ? [] : [position]))
      if (!sequence) return rowKeys({ columns, rows }, compared, []).sort()
      const numberOf = (row: readonly Datum[]): number => Number(datumKey(row[columns.indexOf(sequence.name)] ?? 0))
      return rowKeys({ columns, rows: rows.toSorted((a, b) => numberOf(a) - numberOf(b)) }, compared, [])
    })
    return !sameList(first, second)
  })
}

/** What tells the two results apart, if anything does. It takes `before`'s order at face value, ties and all. */
export function differenceBetween(
  { source }: LoweredPair,
  scenario: Scenario,
  before: EngineRows,
  after: EngineOutcome,
): Counterexample['difference'] | undefined {
  if ('error' in after) return 'error'
  if (tablesDiffer(scenario, before, after)) return 'tables'
  if (!scenario.before.query) return undefined
  if (before.rows.length === 0 || after.rows.length === 0)
    return before.rows.length === after.rows.length ? undefined : 'rows'
  const positions = matchColumns(before.columns, after.columns, source)
  if (!positions) return 'columns'
  const [left = [], right = []] = throughDriver(source, scenario, [before, after]).map((result, side) => {
    const [own, other] = [side, 1 - side].map((index) => at(scenario.runs, index).statement.query?.outputs ?? [])
    // Beside plain text, JSON that arrives as text is compared as it is written: `"a"` is not `a`.
    const types =
      own?.map(({ type }, position) =>
        positions.some((both) => both[side] === position && other?.[at(both, 1 - side)]?.type.kind === 'json')
          ? type
          : undefined,
      ) ?? []
    const keys = rowKeys(
      result,
      positions.map((both) => at(both, side)),
      types,
    )
    return source.asSets ? [...new Set(keys)] : keys
  })
  if (!sameList(left.toSorted(), right.toSorted())) return 'rows'
  return scenario.before.query.order.length > 0 && !sameList(left, right) ? 'order' : undefined
}
