// What must be right about a pair before a verdict on it means anything.
import * as build from '../../../core/algebra/build.js'
import { BOOLEAN } from '../../../core/algebra/type.js'
import type { Expression, Table } from '../../../core/algebra/operators.js'
import type { LoweredPair, ArgumentCase, PathRun } from '../../bind/index.js'
import { invalid, Problem } from '../../../core/problem.js'
import { PairEncoding, DataGenerator, isPossible, type SolverBudget, scenarioOf, stateOf } from '../../search/index.js'
import * as smt from '../../smt/index.js'
import { type PreparingEngine, problemAfterAsking } from '../vote/prepare.js'

const SAMPLES = 20
const NO_STATEMENT = { writes: [] }

/** Whether some database and arguments make the condition true. Most are found without the solver. */
async function canHold(
  pair: LoweredPair,
  like: ArgumentCase,
  condition: Expression,
  rowBound: number,
  budget: SolverBudget,
): Promise<boolean> {
  if (condition === build.TRUE) return true
  const runs = [
    { ...like.runs[0], statement: NO_STATEMENT },
    { ...like.runs[1], statement: NO_STATEMENT },
  ] as const
  const scenario = scenarioOf(
    pair,
    { given: condition, runs, before: NO_STATEMENT, after: NO_STATEMENT, afterFails: build.FALSE },
    rowBound,
  )
  const generator = new DataGenerator(scenario)
  for (let seed = 0; seed < SAMPLES; seed++) {
    if (
      new PairEncoding(scenario, stateOf(generator.small(seed, rowBound), scenario.arrayCapacity), {}).admissible() ===
      smt.TRUE
    )
      return true
  }
  return isPossible(scenario, rowBound, budget)
}

/** Whether any arguments lead to one of these cases. */
export async function isReached(
  pair: LoweredPair,
  cases: readonly ArgumentCase[],
  budget: SolverBudget,
): Promise<boolean> {
  const [first] = cases
  return first !== undefined && canHold(pair, first, build.or(...cases.map(({ given }) => given)), 1, budget)
}

/** The pair without the cases that could not be lowered. Throws if any arguments reach one of those. */
export async function withoutUnreachedProblems(
  pair: LoweredPair,
  engine: PreparingEngine,
  budget: SolverBudget,
): Promise<LoweredPair> {
  const broken = pair.cases.filter(({ runs }) => runs.some(({ problem }) => problem))
  const cases = pair.cases.filter((argumentCase) => !broken.includes(argumentCase))
  const isRejected = ({ problem }: PathRun): boolean => problem?.verdict === 'invalid'
  const excused = ({ runs }: ArgumentCase): boolean =>
    pair.source.beforeMayBeRejected === true && cases.length > 0 && isRejected(runs[0])
  const rejectedFirst = broken.toSorted(
    (left, right) => Number(right.runs.some(isRejected)) - Number(left.runs.some(isRejected)),
  )
  for (const argumentCase of rejectedFirst.filter((candidate) => !excused(candidate))) {
    if (!(await isReached(pair, [argumentCase], budget))) continue
    const own = [
      await problemAfterAsking(argumentCase.runs[0], engine),
      await problemAfterAsking(argumentCase.runs[1], engine),
    ]
    const problems = (['before', 'after'] as const).flatMap((name, side) => {
      const problem = own[side]
      const { file, line } = pair.source[name]
      return problem
        ? [
            new Problem(
              problem.verdict,
              `\`${name}\`: ${problem.describe()}`,
              file === undefined ? undefined : { file, line },
            ),
          ]
        : []
    })
    const worst = problems.find(({ verdict }) => verdict === 'invalid') ?? problems[0]
    if (worst) throw worst
  }
  return { ...pair, cases }
}

function hasRows(table: Table): Expression {
  const columns = table.columns.map(({ name, type }) => build.freshColumn(name, type))
  return { kind: 'exists', relation: { kind: 'scan', table, columns }, type: BOOLEAN }
}

/** Throws if a pass would say nothing, because no data meets the assumptions or because `before` always fails. */
export async function checkNotVacuous(pair: LoweredPair, rowBound: number, budget: SolverBudget): Promise<void> {
  const [first] = pair.cases
  if (!first) throw invalid('`before` throws for all arguments, so there is nothing to compare')
  if (!(await canHold(pair, first, pair.assumed, rowBound, budget)))
    throw invalid('no arguments satisfy the assumptions')
  if (!(await canHold(pair, first, build.or(...pair.cases.map(({ given }) => given)), rowBound, budget))) {
    throw invalid('`before` fails for all arguments, so there is nothing to compare')
  }
  for (const table of new Set(pair.invariants.map((invariant) => invariant.table))) {
    if (!(await canHold(pair, first, hasRows(table), Math.max(rowBound, 3), budget))) {
      throw invalid(`no database with a row in "${table.name}" satisfies the assumptions and the schema`)
    }
  }
}
