// Runs both versions on a candidate, with each statement replayed on the real engine and its rows fed back to the
// interpreter. Only what differs there is reported.
import { at } from '../../../core/algebra/lists.js'
import { NOW } from '../../../core/algebra/statement.js'
import { isNumeric } from '../../../core/algebra/type.js'
import type { Counterexample } from '../../../core/pair/result.js'
import { REPLAY_RULES } from '../../replay/dialects.js'
import { completeDatabase, type Database, type EngineOutcome, replay, setupSql } from '../../replay/index.js'
import { type TestData, today } from '../../search/index.js'
import * as smt from '../../smt/index.js'
import type { Clock } from '../../verify/clock.js'
import type { VerifyOptions } from '../../verify/options.js'
import { clockOf } from '../built-ins/dates.js'
import { EngineSession, NeedsAnswer } from '../database/engine.js'
import { Path, Restart, type Universe } from '../values/path.js'
import { Stuck } from '../values/value.js'
import { describeCounterexample, type ReplayedCall } from './counterexample.js'
import type { PreparedPair, Version } from './problem.js'

export function partialDatabase({ tables }: TestData): Database {
  const stored = [...tables].filter(([{ standIn }]) => !standIn)
  return new Map(
    stored.map(([table, rows]) => [
      table.name,
      rows.map(
        (row) =>
          new Map(
            row.flatMap((value, position) =>
              value === undefined ? [] : [[at(table.columns, position).name, value] as const],
            ),
          ),
      ),
    ]),
  )
}

export class Confirmer {
  constructor(
    private readonly pair: PreparedPair,
    private readonly options: VerifyOptions,
    private readonly clock: Clock,
  ) {}

  get hasEngine(): boolean {
    return !REPLAY_RULES[this.pair.statements.schema.dialect].needsServer || this.options.mysqlUrl !== undefined
  }

  /** The counterexample, or why there is none. The rows are stored in two orders, since engines break ties by that. */
  async confirm(partial: Database, universe: Universe, model: smt.SmtModel): Promise<Counterexample | string> {
    if (!this.hasEngine) return 'only a MySQL server, given as `mysqlUrl`, could confirm it'
    const database = completeDatabase(this.pair.statements.schema, partial)
    if (!database) return "its rows could not be completed to meet the schema's other constraints"
    const reversed = new Map([...database].map(([key, rows]) => [key, rows.toReversed()]))
    try {
      for (const stored of [...database.values()].some(({ length }) => length > 1)
        ? [database, reversed]
        : [database]) {
        const found = await this.clock.during('startup', () => this.differenceOn(stored, new Path(universe, model)))
        if (found) return found
      }
      return 'the engine gave the same result for both'
    } catch (error) {
      if (!(error instanceof Stuck || error instanceof Restart)) throw error
      return error instanceof Stuck ? `it ${error.message}` : 'the engine led the code down another path'
    }
  }

  private async differenceOn(database: Database, path: Path): Promise<Counterexample | undefined> {
    const { pair } = this
    const before = await this.replayed('before', database, path)
    const after = await this.replayed('after', database, path)
    const { resultsDiffer, tablesDiffer } = pair.compare(before, after)
    if (path.evaluate(smt.or(resultsDiffer, tablesDiffer)) !== true) return undefined
    const setup = setupSql(pair.statements.schema, database, {
      forWrites: before.session.written.size + after.session.written.size > 0,
    })
    return describeCounterexample(pair, database, setup, [before, after], path.evaluate(tablesDiffer) === true)
  }

  private async replayed(version: Version, database: Database, path: Path): Promise<ReplayedCall> {
    const answers: EngineOutcome[] = []
    for (;;) {
      const session = new EngineSession(this.pair.statements, database, answers)
      try {
        return { ...this.pair.call(version, path, session), session }
      } catch (error) {
        if (!(error instanceof NeedsAnswer)) throw error
        answers.push(await this.answer(error, path))
      }
    }
  }

  private async answer({ sql, database, readTables }: NeedsAnswer, path: Path): Promise<EngineOutcome> {
    const { schema } = this.pair.statements
    const usesClock = [...path.universe.owners.values()].includes(NOW)
    const now = usesClock ? path.evaluate(clockOf(path.universe)) : today()
    const request = {
      source: this.pair.source.schema,
      schema,
      setupSql: setupSql(schema, database, { forWrites: readTables.length > 0 }),
      statements: [sql],
      readTables,
    }
    const replayed = await replay({ ...request, now: isNumeric(now) ? now : undefined }, this.options)
    if (replayed.status !== 'ran')
      throw new Stuck(
        `needs rows that could not be created: ${'error' in replayed ? replayed.error : 'there is no engine'}`,
      )
    return at(replayed.outcomes, 0)
  }
}
