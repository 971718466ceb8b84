// All the paths through both versions at one bound, as a tree of their decisions. It grows by one path for each model
// that leads to a branch which has none yet, so only paths that some database and call take are ever run.
import { isNumberType } from '../../../core/algebra/type.js'
import { type Choice, encodeConstraint, Encoder, isTrue, type TableConstraint } from '../../encode/index.js'
import { type SolverBudget, SymbolicDatabase } from '../../search/index.js'
import * as smt from '../../smt/index.js'
import type { Term } from '../../smt/index.js'
import { negativeSize, type PathComparison, stuckPath } from '../compare/calls.js'
import { ModelSession, SymbolicTables } from '../database/model.js'
import { Path, Universe } from '../values/path.js'
import { Stuck } from '../values/value.js'
import type { PreparedPair } from './problem.js'

export const MOST_PATHS = 5000
const LARGEST_PLAIN_NUMBER = 200

export interface Leaf extends PathComparison {
  readonly path: Path
  readonly callsOutside: boolean
}

interface Fork {
  readonly condition: Term
  yes?: Fork | Leaf
  no?: Fork | Leaf
}

export class TooManyPaths extends Error {}

export class PathTree {
  readonly leaves: Leaf[] = []
  readonly universe: Universe
  readonly database: SymbolicDatabase
  /** The conditions of all the forks. */
  readonly conditions = new Set<Term>()
  private readonly tables: SymbolicTables
  private readonly root: Fork = { condition: smt.TRUE }
  private readonly legalTables: Term
  private readonly insertableTables: Term

  constructor(
    private readonly pair: PreparedPair,
    bound: number,
    private readonly budget: SolverBudget,
    scale?: ReadonlyMap<number, number>,
  ) {
    const { relevant, premise } = pair.statements
    this.universe = new Universe(bound, pair.usages, scale ? new Set() : pair.thresholds, scale)
    const database = (this.database = new SymbolicDatabase(
      { ...relevant, parameters: new Map(), arrayCapacity: bound },
      bound,
    ))
    this.tables = new SymbolicTables(pair.statements, database, this.universe, budget)
    const encoder = new Encoder(database, budget.encodeLimits())
    const meets = (constraints: readonly TableConstraint[]): Term =>
      smt.all(constraints.map((each) => encodeConstraint(encoder, each, (table) => database.rows(table))))
    this.legalTables = smt.all([
      database.wellFormed,
      meets(relevant.constraints),
      isTrue(encoder.expression(premise, undefined)),
    ])
    this.insertableTables = meets(relevant.unvalidated)
  }

  get admissible(): Term {
    return smt.all([this.legalTables, ...this.universe.facts])
  }

  get reportable(): Term {
    return smt.all([this.insertableTables, ...this.universe.reportable])
  }

  /** The condition that the numbers are small and not negative, as those of a counterexample should be if they can. */
  get plainness(): Term {
    const stored = [...this.pair.statements.relevant.tables.keys()].flatMap((table) =>
      this.database
        .rows(table)
        .flatMap(({ cells }) =>
          table.columns.flatMap(({ type }, position) =>
            isNumberType(type) || type.kind === 'uuid' ? (cells[position]?.value ?? []) : [],
          ),
        ),
    )
    const given = [...this.universe.owners].flatMap(([term, name]) =>
      term.sort === 'real' || (term.sort === 'int' && this.pair.usages.get(name)?.sqlType?.kind === 'integer')
        ? [term]
        : [],
    )
    return smt.all(
      [...stored, ...given].map((term) =>
        smt.and(smt.atMost(smt.ONE, term), smt.atMost(term, smt.constant(LARGEST_PLAIN_NUMBER))),
      ),
    )
  }

  /** The variables by which `before` breaks ties in its own way. */
  get choices(): readonly Choice[] {
    return this.tables.choices
  }

  /** The condition that the path meets the target. For a path that is not known yet, it is `otherwise`. */
  formula(target: (leaf: Leaf) => Term, otherwise: Term): Term {
    const build = (node: Fork | Leaf | undefined): Term =>
      !node ? otherwise : 'condition' in node ? smt.ite(node.condition, build(node.yes), build(node.no)) : target(node)
    return build(this.root.yes)
  }

  known(model: smt.SmtModel, evaluate: (term: Term) => unknown = smt.evaluator(model)): Leaf | undefined {
    let node = this.root.yes
    while (node && 'condition' in node) node = evaluate(node.condition) === true ? node.yes : node.no
    return node
  }

  /** The model's path, which is run if it is new. Throws `Restart`. */
  leafFor(model: smt.SmtModel): Leaf {
    return this.known(model) ?? this.add(this.run(model))
  }

  private run(model: smt.SmtModel): Leaf {
    this.budget.encodeLimits()
    if (this.leaves.length >= MOST_PATHS) throw new TooManyPaths()
    const { pair, tables } = this
    const path = new Path(this.universe, model)
    try {
      const leader = new ModelSession(tables)
      const after = pair.call('after', path, leader)
      const skipped = pair.beforeHasLimit ? undefined : negativeSize(after)
      if (skipped) return { ...skipped, path, callsOutside: false }
      const before = pair.call('before', path, new ModelSession(tables, leader))
      return { ...pair.compare(before, after), path, callsOutside: after.state.outsideCalls.length > 0 }
    } catch (error) {
      if (!(error instanceof Stuck)) throw error
      return { ...stuckPath(error), path, callsOutside: false }
    }
  }

  private add(leaf: Leaf): Leaf {
    let fork: Fork = this.root
    let side: 'yes' | 'no' = 'yes'
    for (const { condition, holds } of leaf.path.decisions) {
      const next: Fork | Leaf = (fork[side] ??= { condition })
      if (!('condition' in next) || next.condition !== condition) throw new Error('a path did not repeat its decisions')
      this.conditions.add(condition)
      fork = next
      side = holds ? 'yes' : 'no'
    }
    fork[side] = leaf
    this.leaves.push(leaf)
    return leaf
  }
}
