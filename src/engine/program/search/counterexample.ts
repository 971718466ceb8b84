// A difference that the real engine has shown, as the JSON that users and reporters get.
import { at } from '../../../core/algebra/lists.js'
import { NOW } from '../../../core/algebra/statement.js'
import type { Counterexample, Outcome } from '../../../core/pair/result.js'
import { type Database, valueToJson } from '../../replay/index.js'
import * as smt from '../../smt/index.js'
import type { EngineSession } from '../database/engine.js'
import type { CallState } from '../run/call-state.js'
import { isArgument, shownName } from '../run/given.js'
import type { FinishedCall } from '../run/interpreter.js'
import { lineage } from '../run/objects.js'
import { isoText, primitiveOf } from '../values/scalars.js'
import { is, isPrimitive, type Value } from '../values/value.js'
import type { PreparedPair } from './problem.js'

const DEEPEST_VALUE = 12

export interface ReplayedCall extends FinishedCall {
  readonly session: EngineSession
}

/** The value on the call's path. Of a given object, only the fields that either version read. */
function plain(states: readonly CallState[], value: Value, depth: number = 0): unknown {
  const { path } = at(states, 0)
  const inner = (part: Value): unknown => plain(states, part, depth + 1)
  if (isPrimitive(value))
    return typeof value === 'bigint' || (typeof value === 'number' && !Number.isFinite(value)) ? String(value) : value
  if (depth > DEEPEST_VALUE) return '…'
  switch (value.kind) {
    case 'scalar':
      if (path.evaluate(value.isUndefined) === true) return undefined
      if (path.evaluate(value.isNull) === true) return null
      if (value.js === 'data') return valueToJson(path.evaluate(value.term), value.type)
      return inner(
        value.js === 'bigint'
          ? Number(primitiveOf(value, path.evaluate(value.term)))
          : primitiveOf(value, path.evaluate(value.term)),
      )
    case 'array':
      return value.items.map(inner)
    case 'set':
      return value.entries.map(({ key }) => inner(key))
    case 'map':
      return value.entries.map((entry) => [inner(entry.key), inner(entry.value)])
    case 'promise':
      return inner(value.value)
    case 'object': {
      const prefix = `${value.given?.name ?? ''}.`
      const read = value.given
        ? states
            .flatMap(({ givens }) => [...givens])
            .filter(([name]) => name.startsWith(prefix) && /^[\w$]+$/.test(name.slice(prefix.length)))
        : []
      return Object.fromEntries([
        ...read.map(([name, field]) => [name.slice(prefix.length), inner(field)]),
        ...value.entries.map((entry) => [String(inner(entry.key)), inner(entry.value)]),
      ])
    }
    default:
      return value.kind === 'builder' ? (value.channel ? '(a db or a query)' : '(a query)') : '(a function)'
  }
}

function errorText(state: CallState, error: Value): string {
  if (!is(error, 'object')) return JSON.stringify(plain([state], error))
  const name = lineage(error.class)[0]?.code.name ?? error.base?.name.replace(/.*\./, '') ?? 'an object'
  const message = plain([state], error.entries.find(({ key }) => key === 'message')?.value)
  return typeof message === 'string' && message !== '' ? `${name}: ${message}` : name
}

function tablesOf({ statements }: PreparedPair, database: Database, keys: Iterable<string>): Counterexample['tables'] {
  const tables = [...keys].map((key) => {
    const columns = statements.schema.tables.get(key)?.columns ?? []
    const rows = (database.get(key) ?? []).map((row) =>
      Object.fromEntries(columns.map(({ name, type }) => [name, valueToJson(row.get(name) ?? null, type)])),
    )
    return [key, rows] as const
  })
  return Object.fromEntries(tables)
}

export function describeCounterexample(
  pair: PreparedPair,
  database: Database,
  setupSql: string,
  calls: readonly [ReplayedCall, ReplayedCall],
  tablesDiffer: boolean,
): Counterexample {
  const [before, after] = calls
  const states = calls.map(({ state }) => state)
  const { path } = before.state
  const written = new Set(states.flatMap(({ sent }) => sent.flatMap(({ writes }) => writes.map(({ table }) => table))))
  const [left, right] = calls.map(({ session }) => tablesOf(pair, session.database, session.database.keys()))
  for (const key of database.keys()) if (JSON.stringify(left?.[key]) !== JSON.stringify(right?.[key])) written.add(key)
  const outcomeOf = ({ state, outcome, session }: ReplayedCall): Outcome => ({
    sql: session.log.join(';\n'),
    ...(outcome.isRejected ? { error: errorText(state, outcome.value) } : { returned: plain([state], outcome.value) }),
    ...(written.size > 0 && { tables: tablesOf(pair, session.database, written) }),
  })
  // A call may have changed its arguments in place, so they are made anew.
  const passed = pair
    .argumentsIn(before.state.restarted())
    .map((value, position) => ({ value, name: pair.plan.names[position] || `argument ${position + 1}` }))
  const shown = passed.filter(({ value }, position) => !(position === 0 && is(value, 'builder')))
  const deciding = new Set(
    smt.subterms(path.decisions.map(({ condition }) => condition)).map((term) => path.universe.owners.get(term)),
  )
  const others = [...new Map(states.flatMap(({ givens }) => [...givens]))].filter(
    ([name, value]) => !isArgument(name) && (is(value, 'scalar') || (deciding.has(name) && isPrimitive(value))),
  )
  const clock = [...path.universe.owners].find(([, name]) => name === NOW)?.[0]
  const relevant = [...pair.statements.relevant.tables].filter(([{ standIn }]) => !standIn)
  return {
    tables: tablesOf(pair, database, database.keys()),
    arguments: shown.map(({ value }) => plain(states, value)),
    setupSql,
    before: outcomeOf(before),
    after: outcomeOf(after),
    confirmedBy: pair.statements.schema.dialect,
    difference: before.outcome.isRejected || after.outcome.isRejected ? 'error' : tablesDiffer ? 'tables' : 'rows',
    relevantColumns: Object.fromEntries(
      relevant.map(([table, positions]) => [table.name, positions.map((position) => at(table.columns, position).name)]),
    ),
    inputs: Object.fromEntries([
      ...shown
        .filter(({ value }) => !is(value, 'builder'))
        .map(({ name, value }) => [name, plain(states, value)] as const),
      ...others.map(([name, value]) => [shownName(name), plain(states, value)] as const),
      ...(clock ? [[NOW, isoText(path.evaluate(smt.scale(1000, clock)))] as const] : []),
    ]),
  }
}
