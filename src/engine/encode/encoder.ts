import type { Liveness } from '../../core/algebra/liveness.js'
import type { Expression, Relation, RelationOf } from '../../core/algebra/operators.js'
import { columnsOf, outerColumns } from '../../core/algebra/walk.js'
import { TooLarge } from '../../core/problem.js'
import * as smt from '../smt/index.js'
import type { Term } from '../smt/index.js'
import { type EncodedCell, fingerprint } from './values/cell.js'
import {
  type EncodedBag,
  type EncodeContext,
  type Layout,
  layoutOf,
  lookUp,
  type OpaqueCall,
  type EncodedRow,
  type RowScope,
  type DatabaseState,
} from './context.js'
import { encodeExpression } from './values/expression.js'
import { unroll } from './operators/recursion.js'
import { encodeRelation } from './operators/relation.js'
import { bagOf } from './operators/rows.js'

export interface EncoderOptions {
  /** Goes into the names of choice variables, so that `before` and `after` get different ones. */
  readonly name?: string
  /** The columns that matter. Without it, every column is computed. It must not change once an encoder has it. */
  readonly liveness?: Liveness
  readonly choosesSpellings?: boolean
  /** Whether no LIMIT can end a recursion early. */
  readonly runsToTheEnd?: boolean
  /** On the `performance.now()` clock. */
  readonly deadline?: number
  /** Roughly, how many pairs of rows may be looked at. */
  readonly maxSteps?: number
}

/** A variable for something that SQL leaves to the engine, such as the order of tied rows. */
export interface Choice {
  readonly variable: Term
  /** Where the choice is made: `point` counts the operators that had to choose, and `row` names the row. */
  readonly point: number
  readonly row: string
}

export class OutOfTime extends Error {}

const MAX_STEPS = 3_000_000
const MAX_ROWS = 50_000
const STEPS_BETWEEN_CLOCK_READS = 2000

const layoutCaches = new WeakMap<Liveness, WeakMap<Relation, Layout>>()

/** Gives expressions and relations their meaning as terms. On a constant state, that evaluates them. */
export class Encoder implements EncodeContext {
  readonly choosesSpellings: boolean
  readonly choices: Choice[] = []
  readonly calls: OpaqueCall[] = []
  /** Holds where a recursive query has more rounds than were followed. */
  truncated: Term = smt.FALSE
  /** Holds where a recursive query never stops. */
  endless: Term = smt.FALSE
  private steps = 0
  private readonly layouts: WeakMap<Relation, Layout>
  private bags = new Map<Relation, Map<string, EncodedBag>>()
  private readonly lastRounds = new Map<number, readonly EncodedRow[]>()
  private choicePoints = 0
  private nextClockRead = STEPS_BETWEEN_CLOCK_READS

  constructor(
    readonly state: DatabaseState,
    private readonly options: EncoderOptions = {},
  ) {
    const { liveness } = options
    this.choosesSpellings = options.choosesSpellings ?? true
    this.layouts = (liveness && layoutCaches.get(liveness)) ?? new WeakMap<Relation, Layout>()
    if (liveness) layoutCaches.set(liveness, this.layouts)
  }

  expression(expression: Expression, scope: RowScope | undefined): EncodedCell {
    if (
      !scope ||
      expression.kind === 'column' ||
      expression.kind === 'constant' ||
      this.options.liveness?.isShared(expression) === false
    ) {
      return encodeExpression(this, expression, scope)
    }
    scope.remembered ??= new Map()
    const cell = scope.remembered.get(expression) ?? encodeExpression(this, expression, scope)
    scope.remembered.set(expression, cell)
    return cell
  }

  /**
   * Encodes the relation once for each value of its outer columns, so that a CTE that is used twice gives the same rows
   * both times.
   */
  relation(relation: Relation, outer: RowScope | undefined): EncodedBag {
    if (relation.kind === 'lastRound') return bagOf(this.lastRounds.get(relation.id) ?? [])
    const correlation = outer && outerColumns(relation)
    const key = correlation?.size ? fingerprint([...correlation].flatMap((id) => lookUp(outer, id) ?? [])) : ''
    const known = this.bags.get(relation) ?? new Map<string, EncodedBag>()
    let bag = known.get(key)
    if (!bag) {
      bag = relation.kind === 'recursive' ? this.recursive(relation, outer) : encodeRelation(this, relation, outer)
      if (bag.rows.length > MAX_ROWS) throw new TooLarge(`a join or union has more than ${MAX_ROWS} possible rows`)
      this.spend(bag.rows.length)
      this.bags.set(relation, known.set(key, bag))
    }
    return bag
  }

  layout(relation: Relation): Layout {
    let layout = this.layouts.get(relation)
    if (!layout) {
      layout = layoutOf(columnsOf(relation).filter((column) => this.options.liveness?.isLive(column) ?? true))
      this.layouts.set(relation, layout)
    }
    return layout
  }

  priorities(rows: readonly EncodedRow[]): Term[] {
    const point = this.choicePoints++
    const copies = new Map<number, number>()
    return rows.map(({ origin }) => {
      const copy = copies.get(origin) ?? 0
      copies.set(origin, copy + 1)
      const row = `${origin}.${copy}`
      const variable = smt.variable(`choice ${this.options.name ?? ''} ${point} ${row}`, 'int')
      this.choices.push({ variable, point, row })
      return variable
    })
  }

  noteCall(call: OpaqueCall): void {
    this.calls.push(call)
  }

  spend(steps: number): void {
    this.steps += steps
    if (this.steps < this.nextClockRead) return
    this.nextClockRead = this.steps + STEPS_BETWEEN_CLOCK_READS
    if (this.steps > (this.options.maxSteps ?? MAX_STEPS)) throw new TooLarge('the queries combine too many rows')
    if (performance.now() > (this.options.deadline ?? Infinity)) throw new OutOfTime()
  }

  private recursive(relation: RelationOf<'recursive'>, outer: RowScope | undefined): EncodedBag {
    const { bag, truncated, endless } = unroll(
      this,
      relation,
      outer,
      this.options.runsToTheEnd ?? false,
      (rows, encode) => {
        const before = this.bags
        // Cached relations may depend on the last round's rows, so each round gets its own copy of the cache.
        this.bags = new Map([...before].map(([known, bags]) => [known, new Map(bags)]))
        this.lastRounds.set(relation.id, rows)
        const step = encode()
        this.bags = before
        return step
      },
    )
    this.truncated = smt.or(this.truncated, truncated)
    this.endless = smt.or(this.endless, endless)
    return bag
  }
}
