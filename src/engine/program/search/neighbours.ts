// Finds paths without the solver, by changing a variable or two of a model that is known to be legal.
import * as numeric from '../../../core/algebra/numeric.js'
import { isNumeric, type SqlValue } from '../../../core/algebra/type.js'
import { Random } from '../../search/index.js'
import * as smt from '../../smt/index.js'
import type { Term } from '../../smt/index.js'
import { breaksOwnTies } from '../database/encoder.js'
import type { Leaf, PathTree } from './paths.js'

/** The walk ends after this many changes in a row that lead to no new path. */
const PATIENCE = 120
const TEXTS = ['a', 'a', 'A', 'b', ' a', 'ab', '']

/** With `isWanted`, the walk is longer, and ends at the first model for which that holds. */
export function exploreNear(
  tree: PathTree,
  start: smt.SmtModel,
  seed: number,
  isWanted?: (model: smt.SmtModel, leaf: Leaf) => boolean,
): smt.SmtModel | undefined {
  const random = new Random(seed)
  const pick = <T>(items: readonly T[]): T | undefined => items[random.below(items.length)]
  const models = [start]
  let [variables, constants, seen]: [Term[], Term[], number] = [[], [], -1]
  let admissible = tree.admissible
  const valueFor = (variable: Term, values: smt.VariableAssignment): SqlValue => {
    const valueOf = (term: Term): SqlValue => term.value ?? values.get(term) ?? smt.valueOf(smt.placeholder(term.sort))
    const own = valueOf(variable)
    if (typeof own === 'boolean') return !own
    const way = random.below(8)
    const other =
      way < 6 ? pick((way < 5 ? variables : constants).filter(({ sort }) => sort === variable.sort)) : undefined
    if (other) return valueOf(other)
    return isNumeric(own) ? numeric.add(own, way === 6 ? 1 : -1) : (pick(TEXTS) ?? '')
  }
  for (let idle = 0; idle < PATIENCE * (isWanted ? 20 : 1); idle++) {
    if (seen !== tree.conditions.size) {
      seen = tree.conditions.size
      admissible = tree.admissible
      const terms = smt.subterms([
        ...tree.conditions,
        ...(isWanted ? tree.leaves.flatMap((leaf) => [leaf.sendsDiffer, leaf.resultsDiffer, leaf.tablesDiffer]) : []),
      ])
      const own = new Set([breaksOwnTies(), ...tree.choices.map(({ variable }) => variable)])
      variables = terms.filter((term) => term.operator === 'variable' && !own.has(term))
      constants = terms.filter(smt.isConstant)
    }
    const base = pick(models) ?? start
    const values = new Map(base.variables)
    for (let changes = 1 + random.below(2); changes > 0; changes--) {
      const variable = pick(variables)
      if (!variable) return undefined
      values.set(variable, valueFor(variable, values))
    }
    const model = { ...base, variables: values }
    const evaluate = smt.evaluator(model)
    const isNew = !tree.known(model, evaluate)
    if ((!isNew && !isWanted && random.below(4) > 0) || evaluate(admissible) !== true) continue
    models.push(model)
    const leaf = tree.leafFor(model)
    if (isWanted?.(model, leaf)) return model
    if (isNew) idle = 0
  }
  return undefined
}
