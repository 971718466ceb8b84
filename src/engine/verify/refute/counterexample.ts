// A confirmed difference as the JSON that users and reporters get.
import { at, zip } from '../../../core/algebra/lists.js'
import { NOW } from '../../../core/algebra/statement.js'
import { type LoweredPair, inputsOf } from '../../bind/index.js'
import type { Input } from '../../../core/pair/pair.js'
import type { Counterexample, Outcome } from '../../../core/pair/result.js'
import {
  datumToJson,
  type EngineOutcome,
  type FunctionTable,
  type ResultSet,
  scalarTypes,
  valueToJson,
} from '../../replay/index.js'
import type { Scenario, TestData } from '../../search/index.js'
import { type ReplayPlan, inputValue } from './replay-plan.js'

export interface ConfirmedDifference {
  readonly data: TestData
  readonly plan: ReplayPlan
  readonly outcomes: readonly [before: EngineOutcome, after: EngineOutcome]
  readonly difference: Counterexample['difference']
  readonly confirmedBy: Counterexample['confirmedBy']
}

function objectsOf({ columns, rows }: ResultSet): Record<string, unknown>[] {
  return rows.map((row) => Object.fromEntries(zip(columns, row.map(datumToJson))))
}

function describeOutcome(sql: string, outcome: EngineOutcome, byName: boolean): Outcome {
  if ('error' in outcome) return { sql, error: outcome.error }
  const rows = byName ? objectsOf(outcome) : outcome.rows.map((row) => row.map(datumToJson))
  const tables = [...outcome.tables].map(([name, contents]) => [name, objectsOf(contents)] as const)
  return { sql, rows, columns: outcome.columns, ...(tables.length > 0 && { tables: Object.fromEntries(tables) }) }
}

function describeFunction(table: FunctionTable): { arguments: unknown[]; result: unknown }[] {
  return table.entries.map((entry) => ({
    arguments: zip(entry.arguments, scalarTypes(table)).map(([value, type]) => valueToJson(value, type)),
    result: valueToJson(entry.result, table.returns),
  }))
}

type Placed = readonly [path: readonly (string | number)[], value: unknown]

/** Builds a nested object or array from values and their paths. A parent that is null or undefined hides its fields. */
function assembled(parts: readonly Placed[]): unknown {
  const own = parts.find(([path]) => path.length === 0)
  const inner = parts.filter(([path]) => path.length > 0)
  if (own && (inner.length === 0 || own[1] === null || own[1] === undefined || Array.isArray(own[1]))) return own[1]
  const keys = [...new Set(inner.map(([path]) => at(path, 0)))]
  const child = (key: string | number): unknown =>
    assembled(inner.filter(([path]) => path[0] === key).map(([path, value]) => [path.slice(1), value]))
  if (!keys.every((key) => typeof key === 'number')) return Object.fromEntries(keys.map((key) => [key, child(key)]))
  return Array.from({ length: Math.max(-1, ...keys) + 1 }, (_, index) =>
    keys.includes(index) ? child(index) : undefined,
  )
}

function isHidden({ path }: Input, absent: readonly Input[]): boolean {
  return absent.some(
    (parent) =>
      parent.path && path && parent.path.length < path.length && parent.path.every((key, index) => key === path[index]),
  )
}

export function describeCounterexample(
  pair: LoweredPair,
  scenario: Scenario,
  evidence: ConfirmedDifference,
): Counterexample {
  const { source, schema } = pair
  const { data, plan, outcomes, difference, confirmedBy } = evidence
  const tables = [...plan.database].map(([key, rows]) => {
    const columns = schema.tables.get(key)?.columns ?? []
    const objects = rows.map((row) =>
      Object.fromEntries(columns.map(({ name, type }) => [name, valueToJson(row.get(name) ?? null, type)])),
    )
    return [key, objects] as const
  })

  const scans = [...scenario.nodes.relations]
    .filter((relation) => relation.kind === 'scan')
    .filter(({ table }) => !table.standIn)
  const relevant = [...new Set(scans.map(({ table }) => table))].map((table) => {
    const isRead = (position: number): boolean =>
      scans.some((scan) => scan.table === table && scenario.liveness.isLive(at(scan.columns, position)))
    return [table.name, table.columns.filter((_, position) => isRead(position)).map(({ name }) => name)] as const
  })

  const read = new Set([...inputsOf(source.before), ...inputsOf(source.after)])
  const valueOf = ({ name }: Input): unknown => inputValue(pair, data, name)
  const used = source.inputs.filter(({ name }) => read.has(name))
  const absent = used.filter((input) => (valueOf(input) ?? undefined) === undefined)
  const isParent = ({ path }: Input): boolean =>
    used.some(
      (other) =>
        path &&
        other.path &&
        other.path.length > path.length &&
        path.every((key, index) => key === other.path?.[index]),
    )
  // Of many optional arguments, the few that are given are the ones to show.
  const shown = used.filter(
    (input) =>
      !isHidden(input, absent) &&
      (absent.includes(input) ? valueOf(input) === null || absent.length <= 3 : !isParent(input)),
  )
  const now = data.parameters.get(NOW)
  const clock =
    now === undefined ? [] : [[NOW, valueToJson(now, { kind: 'timestamp', withZone: true, precision: 6 })] as const]
  const passed = assembled(
    source.inputs.flatMap((input): Placed[] => (input.path ? [[input.path, valueOf(input)]] : [])),
  )

  const byName = source.matchColumns === 'name'
  return {
    tables: Object.fromEntries(tables),
    arguments: Array.isArray(passed) ? passed : [],
    setupSql: plan.request.setupSql,
    before: describeOutcome(plan.sql[0], outcomes[0], byName),
    after: describeOutcome(plan.sql[1], outcomes[1], byName),
    confirmedBy,
    difference,
    relevantColumns: Object.fromEntries(relevant),
    inputs: Object.fromEntries([...shown.map((input) => [input.name, valueOf(input)] as const), ...clock]),
    ...(plan.functions.length > 0 && {
      functions: Object.fromEntries(plan.functions.map((table) => [table.name, describeFunction(table)])),
    }),
  }
}
