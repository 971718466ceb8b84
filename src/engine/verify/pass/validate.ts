// What must be right about a pair before a verdict on it means anything.
import * as build from '../../../core/algebra/build.js'
import { BOOLEAN } from '../../../core/algebra/type.js'
import type { Expression, Table } from '../../../core/algebra/operators.js'
import type { BoundPair, Case, Run } from '../../bind/index.js'
import { invalid, Problem } from '../../../core/problem.js'
import { Contrast, Generator, isPossible, type Means, scenarioOf, stateOf } from '../../search/index.js'
import * as smt from '../../smt/index.js'

const SAMPLES = 20
const NO_STATEMENT = { writes: [] }

/** Whether some database and arguments make the condition true. Most are found without the solver. */
async function canHold(
  bound: BoundPair,
  like: Case,
  condition: Expression,
  rows: number,
  means: Means,
): Promise<boolean> {
  if (condition === build.TRUE) return true
  const runs = [
    { ...like.runs[0], statement: NO_STATEMENT },
    { ...like.runs[1], statement: NO_STATEMENT },
  ] as const
  const scenario = scenarioOf(
    bound,
    { given: condition, runs, before: NO_STATEMENT, after: NO_STATEMENT, afterFails: build.FALSE },
    rows,
  )
  const generator = new Generator(scenario)
  for (let seed = 0; seed < SAMPLES; seed++) {
    if (
      new Contrast(scenario, stateOf(generator.small(seed, rows), scenario.arrayCapacity), {}).admissible() === smt.TRUE
    )
      return true
  }
  return isPossible(scenario, rows, means)
}

/** Whether any arguments lead to one of these cases. */
export async function isReached(bound: BoundPair, cases: readonly Case[], means: Means): Promise<boolean> {
  const [first] = cases
  return first !== undefined && canHold(bound, first, build.or(...cases.map(({ given }) => given)), 1, means)
}

/** The pair without the cases that could not be lowered. Throws if any arguments reach one of those. */
export async function withoutUnreachedProblems(bound: BoundPair, means: Means): Promise<BoundPair> {
  const broken = bound.cases.filter(({ runs }) => runs.some(({ problem }) => problem))
  const cases = bound.cases.filter((own) => !broken.includes(own))
  const isRejected = ({ problem }: Run): boolean => problem?.verdict === 'invalid'
  const excused = ({ runs }: Case): boolean =>
    bound.pair.beforeMayBeRejected === true && cases.length > 0 && isRejected(runs[0])
  const rejectedFirst = broken.toSorted(
    (left, right) => Number(right.runs.some(isRejected)) - Number(left.runs.some(isRejected)),
  )
  for (const own of rejectedFirst.filter((candidate) => !excused(candidate))) {
    if (!(await isReached(bound, [own], means))) continue
    const problems = (['before', 'after'] as const).flatMap((name, side) => {
      const problem = own.runs[side]?.problem
      const { file, line } = bound.pair[name]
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
  return { ...bound, cases }
}

function hasRows(table: Table): Expression {
  const columns = table.columns.map(({ name, type }) => build.freshColumn(name, type))
  return { kind: 'exists', relation: { kind: 'scan', table, columns }, type: BOOLEAN }
}

/** Throws if a pass would be empty: when nothing meets the assumptions, or `before` never runs. */
export async function checkNotVacuous(bound: BoundPair, rows: number, means: Means): Promise<void> {
  const [first] = bound.cases
  if (!first) throw invalid('`before` throws for all arguments, so there is nothing to compare')
  if (!(await canHold(bound, first, bound.assumed, rows, means))) throw invalid('no arguments satisfy the assumptions')
  if (!(await canHold(bound, first, build.or(...bound.cases.map(({ given }) => given)), rows, means))) {
    throw invalid('`before` fails for all arguments, so there is nothing to compare')
  }
  for (const table of new Set(bound.invariants.map((invariant) => invariant.table))) {
    if (!(await canHold(bound, first, hasRows(table), Math.max(rows, 3), means))) {
      throw invalid(`no database with a row in "${table.name}" satisfies the assumptions and the schema`)
    }
  }
}
