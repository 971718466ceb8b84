// The verdict `proved`. docs/proofs.md gives the argument for each step.
import type { Expression } from '../algebra/operators.js'
import type { Statement } from '../algebra/statement.js'
import { nodesOfStatement } from '../algebra/walk.js'
import { Problem } from '../problem.js'
import { alike } from './alike.js'
import { Unprovable } from './form/bag.js'
import { forgetDefinitions } from './form/nested.js'
import { forgetScalars, holds, TRUE } from './form/scalar.js'
import { forgetTables } from './form/tables.js'
import { Effort } from './logic/effort.js'
import { Reasoner } from './logic/reasoner.js'
import { Recursions } from './recursion.js'
import { refines, type Side } from './statements.js'
import { Translator } from './translate/relations.js'
import { dependsOnWrittenForm } from './written-forms.js'

export interface ProofContext {
  /** A condition on parameters that may be assumed. */
  readonly given: Expression
  /** On the `performance.now()` clock. */
  readonly deadline: number
}

function argue(before: Statement, after: Statement, { given, deadline }: ProofContext): boolean {
  const recursions = new Recursions(nodesOfStatement(before).relations)
  const translator = (refutes: Reasoner['refutesQuickly'], splitsJoins: boolean): Translator =>
    new Translator({ refutes, splitsJoins, recursion: (relation) => recursions.tableFor(relation) })
  const reasoner = new Reasoner(new Effort(deadline), holds(translator(() => false, false).scalar(given).value))
  const attempt = (splitsJoins: boolean): boolean => {
    const side = (statement: Statement): Side => ({
      statement,
      context: translator(reasoner.refutesQuickly, splitsJoins),
    })
    return refines(reasoner.matcher(TRUE, true), side(before), side(after))
  }
  const relations = [before, after].flatMap((statement) => [...nodesOfStatement(statement).relations])
  const mixesJoinsAndUnions =
    relations.some((node) => node.kind === 'join' && node.type !== 'inner') &&
    relations.some((node) => node.kind === 'set' || (node.kind === 'join' && node.type === 'full'))
  return attempt(false) || (mixesJoinsAndUnions && attempt(true))
}

/**
 * Whether `after` returns and writes only what `before` could have, on databases of every size. `false` means only
 * that no argument was found. The outputs of the two queries are compared by position.
 */
export function prove(before: Statement, after: Statement, context: ProofContext): Promise<boolean> {
  return Promise.resolve().then(() => {
    if (alike(before, after)) return true
    if (dependsOnWrittenForm(before) || dependsOnWrittenForm(after)) return false
    try {
      return argue(before, after, context)
    } catch (error) {
      if (error instanceof Unprovable || error instanceof Problem) return false
      throw error
    } finally {
      forgetScalars()
      forgetDefinitions()
      forgetTables()
    }
  })
}
