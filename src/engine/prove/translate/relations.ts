// From the algebra to the normal form, operator by operator.
import { conjunctsOf } from '../../../core/algebra/build.js'
import type { Expression, Relation, RelationOf } from '../../../core/algebra/operators.js'
import { columnsOf, expressionsOf, expressionsOfOrder } from '../../../core/algebra/walk.js'
import { typeKey } from '../../../core/algebra/type-compatibility.js'
import { copy, distinct, mapBlocks, restrict, Unprovable, type NormalBag, type Block } from '../form/bag.js'
import { FALSE, holds, or, TRUE, variablesOf } from '../form/scalar.js'
import { scan, unconstrainedTable } from '../form/tables.js'
import type { TieChoices } from '../form/ties.js'
import type { UnsatCheck } from '../logic/dependence.js'
import { translateAggregate } from './aggregates.js'
import { evaluator, riskOver, type TranslateContext, type Translated, type TranslatedScalar } from './context.js'
import { translateExpression } from './expressions.js'
import { translateJoin } from './joins.js'
import type { Recursions } from './recursion.js'
import { conform, translateSet } from './sets.js'
import { limited, translateWindow } from './windows.js'

export interface TranslatorOptions {
  readonly refutes: UnsatCheck
  readonly refutesGround: UnsatCheck
  readonly splitsJoins: boolean
  readonly splitsSums: boolean
  readonly choices: TieChoices
  readonly recursions: Recursions
}

const MAX_BLOCKS = 64
const MAX_ROWS = 32

/** Unions and joins of shared subqueries can double the size of the normal form at each level. */
function requireSmall(blocks: readonly Block[]): void {
  if (blocks.length > MAX_BLOCKS || blocks.some(({ rows }) => rows.length > MAX_ROWS)) throw new Unprovable()
}

/** Translates the relations of one statement. Each is translated once, and so makes its choices once. */
export class Translator implements TranslateContext {
  readonly choices: TieChoices
  readonly refutes: UnsatCheck
  readonly refutesGround: UnsatCheck
  readonly splitsJoins: boolean
  readonly splitsSums: boolean
  private readonly relations = new Map<Relation, Translated>()
  private readonly scalars = new Map<Expression, TranslatedScalar>()

  constructor(private readonly options: TranslatorOptions) {
    this.choices = options.choices
    this.refutes = options.refutes
    this.refutesGround = options.refutesGround
    this.splitsSums = options.splitsSums
    this.splitsJoins = options.splitsJoins
  }

  scalar(expression: Expression): TranslatedScalar {
    let known = this.scalars.get(expression)
    if (!known) this.scalars.set(expression, (known = translateExpression(this, expression)))
    return known
  }

  relation(relation: Relation): Translated {
    const known = this.relations.get(relation)
    if (known) return { ...known, bag: mapBlocks(known.bag, copy) }
    const columns = columnsOf(relation)
    const { bag, risk } = this.translate(relation)
    requireSmall(bag.flat())
    const translated = { columns, bag: conform(bag, columns), risk }
    this.relations.set(relation, translated)
    return translated
  }

  private translate(relation: Relation): Omit<Translated, 'columns'> {
    switch (relation.kind) {
      case 'scan':
        return { bag: [[scan(relation.table)]], risk: FALSE }
      case 'elements': {
        const name = `#elements ${relation.parameter} ${typeKey(relation.column.type)}`
        return { bag: [[scan(unconstrainedTable(name, [relation.column]))]], risk: FALSE }
      }
      case 'recursive':
        return { bag: [[scan(this.options.recursions.tableFor(relation))]], risk: FALSE }
      case 'lastRound':
        throw new Unprovable()
      case 'values': {
        const bag = relation.rows.map((row) => [
          { rows: [], condition: TRUE, identity: [], outputs: row.map((cell) => this.scalar(cell).value) },
        ])
        return { bag, risk: or(...expressionsOf(relation).map((cell) => this.scalar(cell).risk)) }
      }
      case 'join':
        return translateJoin(this, relation)
      case 'set':
        return translateSet(this, relation)
      case 'aggregate':
        return translateAggregate(this, relation)
      case 'window':
        return translateWindow(this, relation)
      default: {
        const input = this.relation(relation.input)
        const own =
          relation.kind === 'limit'
            ? expressionsOfOrder([], relation.slice).map((bound) => this.scalar(bound).risk)
            : []
        return { bag: this.unary(relation, input), risk: or(riskOver(this, input, expressionsOf(relation)), ...own) }
      }
    }
  }

  private unary(relation: RelationOf<'filter' | 'project' | 'distinct' | 'limit'>, input: Translated): NormalBag {
    const { bag, columns } = input
    switch (relation.kind) {
      case 'filter':
        return mapBlocks(bag, (block) => {
          const test = holds(evaluator(this, columns, block)(relation.condition))
          // A branch of a UNION ALL is often picked by a constant that labels it.
          const fixed = conjunctsOf(test).filter((conjunct) => variablesOf(conjunct).size === 0)
          return restrict(block, fixed.length > 0 && this.refutesGround(fixed) ? FALSE : test)
        })
      case 'project':
        return mapBlocks(bag, (block) => ({
          ...block,
          outputs: expressionsOf(relation).map(evaluator(this, columns, block)),
        }))
      case 'distinct':
        return distinct(bag)
      case 'limit':
        return limited(this, input, relation.order, relation.slice)
    }
  }
}
