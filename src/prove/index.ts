// The verdict `proved`. docs/proofs.md gives the argument for each step.
import type { Expression, Relation } from '../algebra/operators.js'
import type { Statement } from '../algebra/statement.js'
import { nodesOfStatement } from '../algebra/walk.js'
import { Problem } from '../problem.js'
import { alike } from './alike.js'
import { Unprovable } from './form/bag.js'
import { forgetDefinitions } from './form/nested.js'
import { forgetScalars, holds, TRUE } from './form/scalar.js'
import { forgetTables } from './form/tables.js'
import { Choices } from './form/ties.js'
import { Effort } from './logic/effort.js'
import { Reasoner } from './logic/reasoner.js'
import { Recursions } from './translate/recursion.js'
import { refines, type Side } from './statements.js'
import { Translator } from './translate/relations.js'
import { dependsOnWrittenForm } from './written-forms.js'

export interface ProofContext {
  /** A condition on parameters that may be assumed. */
  readonly given: Expression
  /** On the `performance.now()` clock. */
  readonly deadline: number
}

/** A left join kept in one block cannot be matched with its two halves written out. */
function mayNeedSplitJoins(relations: readonly Relation[]): boolean {
  const joins = relations.flatMap((node) => (node.kind === 'join' && node.type !== 'inner' ? [node.type] : []))
  return joins.length > 0 && (joins.includes('full') || relations.some((node) => node.kind === 'set' && node.all))
}

function argue(before: Statement, after: Statement, { given, deadline }: ProofContext): boolean {
  const nodes = [nodesOfStatement(before), nodesOfStatement(after)] as const
  const relations = nodes.flatMap((side) => [...side.relations])
  const recursions = new Recursions(nodes[0].relations)
  const assumed = new Translator({
    refutes: () => false,
    splitsJoins: false,
    choices: new Choices(),
    recursions,
  }).scalar(given)
  const reasoner = new Reasoner(new Effort(deadline, relations.length), holds(assumed.value))

  const attempt = (splitsJoins: boolean): boolean => {
    const side = (statement: Statement, choices: Choices): Side => ({
      statement,
      context: new Translator({ refutes: reasoner.refutesQuickly, splitsJoins, choices, recursions }),
    })
    const earlier = new Choices()
    return refines(reasoner.matcher(TRUE, true), side(before, earlier), side(after, new Choices(earlier)))
  }
  return attempt(false) || (mayNeedSplitJoins(relations) && attempt(true))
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
