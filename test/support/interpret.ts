// The encoding of one statement on one database, for comparison with a real engine.
import type { Table } from '../../src/core/algebra/operators.js'
import { NOW, type AlgebraQuery, type Statement } from '../../src/core/algebra/statement.js'
import type { SqlValue } from '../../src/core/algebra/type.js'
import { columnsOf, nodesOfStatement } from '../../src/core/algebra/walk.js'
import {
  breaksConstraints,
  constantCell,
  type DatabaseState,
  eachWitness,
  type EncodedCell,
  encodeListing,
  Encoder,
  encodeStatement,
  identical,
  listsDiffer,
  recursionRunsToTheEnd,
  symbolicCell,
  symbolicWitness,
} from '../../src/engine/encode/index.js'
import type { Database, EngineOutcome } from '../../src/engine/replay/index.js'
import { constraintsOf, guessedFunctions, matchingChoice, stateOf } from '../../src/engine/search/index.js'
import * as smt from '../../src/engine/smt/index.js'
import type { Term } from '../../src/engine/smt/index.js'
import type { Schema } from '../../src/sql/catalog.js'
import { lowerStatement, lowerTable } from '../../src/sql/index.js'
import { exclusively } from '../../src/engine/verify/exclusive.js'
import { modelOutcome, queryReturning } from '../../src/engine/verify/refute/model-outcome.js'

export interface Interpretation {
  /** `approximated`: it depends on a function that is not modelled, or on the order of evaluation. */
  readonly agreement: 'agrees' | 'disagrees' | 'approximated'
  /** One result that the model allows. */
  readonly expected: EngineOutcome
}

export interface InterpretOptions {
  /** Encodes over variables, and has Z3 pin them to the database. Otherwise constants fold. */
  readonly throughSolver?: boolean
  /** Microseconds since 1970. */
  readonly now?: SqlValue
}

const SOLVER_MILLISECONDS = 20_000

function solve(formula: Term): Promise<smt.Solution> {
  return smt.solve(formula, { deadline: performance.now() + SOLVER_MILLISECONDS })
}

/** The same rows as variables, with one absent row more in each table, and the facts that fix them. */
function pinned(state: DatabaseState): { state: DatabaseState; facts: Term[] } {
  const facts: Term[] = []
  const known = new Map<Table, ReturnType<DatabaseState['rows']>>()
  const rowsOf = (table: Table): ReturnType<DatabaseState['rows']> =>
    [undefined, ...state.rows(table)].map((row, index) => {
      const present = smt.variable(`${table.name} ${index}`, 'bool')
      const cells = table.columns.map(({ type, nullable }, position): EncodedCell => {
        const { cell } = symbolicCell(`${table.name} ${index} ${position}`, type, nullable)
        if (row) facts.push(identical(cell, row.cells[position] ?? constantCell(null, type)))
        return cell
      })
      facts.push(row ? present : smt.not(present))
      return { present, cells }
    })
  const rows: DatabaseState['rows'] = (table) => {
    const own = known.get(table) ?? rowsOf(table)
    known.set(table, own)
    return own
  }
  return { state: { ...state, rows, recursionDepth: 6 }, facts }
}

function resultsOf(
  { query, writes }: Statement,
  given: Exclude<EngineOutcome, { error: string }>,
): [model: AlgebraQuery, engine: AlgebraQuery | undefined][] {
  const tables = writes.map(({ table, contents, freshColumns }): [AlgebraQuery, AlgebraQuery | undefined] => {
    const kept = (_: unknown, position: number): boolean => !freshColumns.includes(position)
    const rows = given.tables.get(table.name)?.rows.map((row) => row.filter(kept)) ?? []
    return [
      { relation: contents, outputs: columnsOf(contents).filter(kept), order: [] },
      queryReturning(rows, table.columns.filter(kept)),
    ]
  })
  const sameWidth = given.rows.length === 0 || given.columns.length === query?.outputs.length
  return query ? [[query, sameWidth ? queryReturning(given.rows, query.outputs) : undefined], ...tables] : tables
}

async function agreementOf(
  statement: Statement,
  concrete: DatabaseState,
  schema: Schema,
  given: EngineOutcome,
  throughSolver: boolean,
): Promise<Interpretation['agreement']> {
  const { state, facts } = throughSolver ? pinned(concrete) : { state: concrete, facts: [] }
  const encoder = new Encoder(state, { runsToTheEnd: recursionRunsToTheEnd([statement], nodesOfStatement(statement)) })
  const outcome = encodeStatement(encoder, statement)
  const broken = breaksConstraints(
    encoder,
    outcome,
    [...schema.tables.keys()].flatMap((key) => constraintsOf(lowerTable(schema, key))),
  )
  const witness = throughSolver ? symbolicWitness : eachWitness
  const differences = (rows: Exclude<EngineOutcome, { error: string }>, using: typeof witness): Term[] =>
    resultsOf(statement, rows).map(([model, engine]) =>
      engine
        ? listsDiffer(encodeListing(encoder, model).listing, encodeListing(encoder, engine).listing, using)
        : smt.TRUE,
    )
  const disagrees = (using: typeof witness): Term =>
    'error' in given
      ? smt.not(smt.or(outcome.failure.maybe, broken))
      : smt.any([outcome.failure.surely, broken, ...differences(given, using)])

  const formula = disagrees(eachWitness)
  if (smt.subterms([formula]).some(({ fn }) => fn && !fn.evaluate && !fn.name.startsWith('order of')))
    return 'approximated'
  if (!throughSolver) {
    if (encoder.truncated !== smt.FALSE) return 'approximated'
    const match = await matchingChoice(formula, encoder.choices, guessedFunctions(0), solve)
    return match === 'none' ? 'disagrees' : match === 'unknown' ? 'approximated' : 'agrees'
  }
  // Some choice must give the engine's result. Where there is no choice, the witness form must find no difference either.
  const chooses = encoder.choices.length > 0
  const agreeing = await solve(smt.all([...facts, smt.or(encoder.truncated, smt.not(formula))]))
  const differing = chooses
    ? undefined
    : await solve(smt.all([...facts, smt.not(encoder.truncated), disagrees(witness)]))
  if (agreeing.status === 'unsat' || differing?.status === 'sat') return 'disagrees'
  return agreeing.status === 'unknown' || differing?.status === 'unknown' ? 'approximated' : 'agrees'
}

/** Whether what an engine gave for the statement is among the results that the model allows. Throws a `Problem`. */
export function interpret(
  schema: Schema,
  sql: string,
  database: Database,
  given: EngineOutcome,
  options: InterpretOptions = {},
): Promise<Interpretation> {
  return exclusively(async () => {
    const statement = lowerStatement(sql, schema)
    const tables = [...database].map(([key, rows]) => {
      const table = lowerTable(schema, key)
      return [table, rows.map((row) => table.columns.map(({ name }) => row.get(name) ?? null))] as const
    })
    const state = stateOf({ tables: new Map(tables), parameters: new Map([[NOW, options.now ?? 0]]) }, 0)
    const expected = modelOutcome(
      new Encoder(state),
      statement,
      smt.evaluator({ variables: new Map(), unknownFunction: guessedFunctions(0) }),
    )
    return { agreement: await agreementOf(statement, state, schema, given, options.throughSolver ?? false), expected }
  })
}
