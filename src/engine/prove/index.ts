// The verdict `proved`. docs/proofs.md gives the argument for each step.
import type { Expression, Relation } from '../../core/algebra/operators.js'
import type { Statement } from '../../core/algebra/statement.js'
import { nodesOfStatement } from '../../core/algebra/walk.js'
import { Problem } from '../../core/problem.js'
import { loadZ3, solve, type Term } from '../smt/index.js'
import { alike } from './alike.js'
import { Unprovable } from './form/bag.js'
import { forgetDefinitions } from './form/nested.js'
import { forgetScalars, holds } from './form/scalar.js'
import { forgetTables } from './form/tables.js'
import { TieChoices } from './form/ties.js'
import { StepBudget } from './logic/step-budget.js'
import type { BagMatcher } from './logic/match.js'
import { Reasoner } from './logic/reasoner.js'
import { Recursions } from './translate/recursion.js'
import { addsNoError, sameResults, type ProofSide } from './statements.js'
import { Translator } from './translate/relations.js'
import { dependsOnWrittenForm } from './written-forms.js'

export interface ProofContext {
  /** A condition on parameters that may be assumed. */
  readonly given: Expression
  /** On the `performance.now()` clock. */
  readonly deadline: number
}

const MAX_Z3_OBLIGATIONS = 8
/** From this many scans in the two statements, questions about the schema are costly, so a first attempt asks none. */
const MANY_SCANS = 8

function withoutSearch(matcher: BagMatcher): BagMatcher {
  const { refutesGround } = matcher
  return {
    ...matcher,
    searches: false,
    refutesQuickly: refutesGround,
    refutesWithoutZ3: refutesGround,
    refutes: refutesGround,
  }
}

/**
 * Whether a second attempt, with each outer join split into matched and unmatched rows, could help: the other side may
 * spell the join out as a UNION ALL.
 */
function mayNeedSplitJoins(relations: readonly Relation[]): boolean {
  const joins = relations.flatMap((node) => (node.kind === 'join' && node.type !== 'inner' ? [node.type] : []))
  return joins.length > 0 && (joins.includes('full') || relations.some((node) => node.kind === 'set' && node.all))
}

/**
 * Looks for a proof. Returns the formulas that Z3 must still refute for it to hold, which is usually none, or
 * `undefined` if there is no proof.
 */
function findProof(
  before: Statement,
  after: Statement,
  { given, deadline }: ProofContext,
): readonly Term[] | undefined {
  const nodes = [nodesOfStatement(before), nodesOfStatement(after)] as const
  const relations = nodes.flatMap((side) => [...side.relations])
  const recursions = new Recursions(nodes[0].relations)
  const assumed = new Translator({
    refutes: () => false,
    refutesGround: () => false,
    splitsJoins: false,
    splitsSums: false,
    choices: new TieChoices(),
    recursions,
  }).scalar(given)
  const budget = (): StepBudget => new StepBudget(deadline, relations.length)
  const newReasoner = (): Reasoner => new Reasoner(budget(), budget(), holds(assumed.value))

  const sides = (matcher: BagMatcher, splitsJoins: boolean): [ProofSide, ProofSide] => {
    const { refutesQuickly: refutes, refutesGround } = matcher
    const side = (statement: Statement, choices: TieChoices): ProofSide => ({
      statement,
      context: new Translator({
        refutes,
        refutesGround,
        splitsJoins,
        splitsSums: matcher.searches,
        choices,
        recursions,
      }),
    })
    const earlier = new TieChoices()
    return [side(before, earlier), side(after, new TieChoices(earlier))]
  }

  if (relations.filter(({ kind }) => kind === 'scan').length >= MANY_SCANS) {
    const { matcher } = newReasoner()
    const shallow = withoutSearch(matcher)
    const both = sides(shallow, false)
    if (sameResults(shallow, ...both) && addsNoError({ ...matcher, refutes: matcher.refutesWithoutZ3 }, ...both))
      return []
  }

  const reasoner = newReasoner()
  const attempt = (splitsJoins: boolean): boolean => {
    const both = sides(reasoner.matcher, splitsJoins)
    return sameResults(reasoner.matcher, ...both) && addsNoError(reasoner.matcher, ...both)
  }
  if (attempt(false) || (mayNeedSplitJoins(relations) && attempt(true))) return []
  if (!reasoner.needsZ3) return undefined
  reasoner.z3Obligations = []
  return attempt(false) && reasoner.z3Obligations.length <= MAX_Z3_OBLIGATIONS ? reasoner.z3Obligations : undefined
}

function tryToProve(before: Statement, after: Statement, context: ProofContext): readonly Term[] | undefined {
  try {
    return findProof(before, after, context)
  } catch (error) {
    if (error instanceof Unprovable || error instanceof Problem) return undefined
    throw error
  } finally {
    forgetScalars()
    forgetDefinitions()
    forgetTables()
  }
}

async function z3Refutes(formulas: readonly Term[], milliseconds: number): Promise<boolean> {
  await loadZ3()
  const deadline = performance.now() + milliseconds
  for (const formula of formulas) if ((await solve(formula, { deadline, quick: true })).status !== 'unsat') return false
  return true
}

/**
 * Whether `after` returns and writes only what `before` could have, on databases of every size. `false` means only
 * that no argument was found. The outputs of the two queries are compared by position.
 */
export async function prove(before: Statement, after: Statement, context: ProofContext): Promise<boolean> {
  if (alike(before, after)) return true
  if (dependsOnWrittenForm(before) || dependsOnWrittenForm(after)) return false
  const z3Obligations = tryToProve(before, after, context)
  if (!z3Obligations) return false
  return z3Obligations.length === 0 || z3Refutes(z3Obligations, context.deadline - performance.now())
}
