import * as build from '../../core/algebra/build.js'
import { range } from '../../core/algebra/lists.js'
import { Liveness } from '../../core/algebra/liveness.js'
import type { Expression, Table } from '../../core/algebra/operators.js'
import { elementParameter, lengthParameter, NOW, type Query, type Statement } from '../../core/algebra/statement.js'
import { INTEGER } from '../../core/algebra/type.js'
import { columnsOf, expressionsOfOrder, type Nodes, nodesBelow, nodesOfStatement } from '../../core/algebra/walk.js'
import { type Arguments, type BoundPair, type Case, constantAs, type ParameterSpec } from '../bind/index.js'
import { type Footprint, footprintOf } from './footprint.js'
import { type Shortcut, shortcutFor } from './solve/shortcut.js'

/** One case, with all that a search for its counterexamples needs to know. */
export interface Scenario extends Case, Footprint {
  readonly liveness: Liveness
  /** Of both statements and every condition. */
  readonly nodes: Nodes
  readonly parameters: ReadonlyMap<string, ParameterSpec>
  readonly arrayCapacity: number
  /** What holds of every database and all arguments that count, beyond the constraints. */
  readonly premise: Expression
  /** What a counterexample must meet too, though a pass may not rely on it. */
  readonly credible: Expression
  readonly shortcut: Shortcut | undefined
  /** Whether no LIMIT can end a recursion early. */
  readonly runsToTheEnd: boolean
}

export function needStatement(liveness: Liveness, { query, writes }: Statement): void {
  for (const relation of writes.flatMap(({ contents, touched }) => (touched ? [contents, touched] : [contents]))) {
    liveness.needRows(relation)
    liveness.needColumns(columnsOf(relation))
  }
  if (!query) return
  liveness.needRows(query.relation)
  liveness.needColumns(query.outputs)
  liveness.needExpressions(expressionsOfOrder(query.order, query.slice))
}

/** The parameters that the nodes read, with every element and the length of each array among them. */
function parametersOf(nodes: Nodes, args: Arguments, capacity: number): Map<string, ParameterSpec> {
  const parameters = new Map<string, ParameterSpec>()
  for (const node of nodes.expressions) {
    if (node.kind === 'parameter')
      parameters.set(node.name, args.parameters.get(node.name) ?? { type: node.type, nullable: false })
  }
  if (parameters.has(NOW))
    parameters.set(NOW, { type: { kind: 'timestamp', withZone: true, precision: 6 }, nullable: false })
  for (const [name, type] of args.arrays) {
    parameters.set(lengthParameter(name), { type: INTEGER, nullable: false })
    for (const index of range(capacity)) parameters.set(elementParameter(name, index), { type, nullable: false })
  }
  return parameters
}

/** What the arguments' JavaScript types say, and how long arrays get in this search. */
export function argumentLimits({ pair, host: { args } }: BoundPair, capacity: number | undefined): Expression {
  const limits = pair.inputs.flatMap(({ name, oneOf }) => {
    const type = args.arrays.get(name)
    const slots = range(type ? (capacity ?? 0) : 0).map((index): Expression => ({
      kind: 'parameter',
      name: elementParameter(name, index),
      type: type ?? INTEGER,
    }))
    const values = type ? slots : args.parameters.has(name) ? [args.value(name)] : []
    const listed = oneOf
      ? values.map((value) =>
          build.or(
            build.isNull(value),
            ...oneOf.map((option) => build.compare('=', value, constantAs(option, value.type))),
          ),
        )
      : []
    if (!type) return listed
    const length = args.length(name)
    return [
      ...listed,
      build.compare('>=', length, build.integer(0)),
      capacity === undefined ? build.TRUE : build.compare('<=', length, build.integer(capacity)),
    ]
  })
  return build.and(...limits)
}

export function scenarioOf(bound: BoundPair, own: Case, rows: number): Scenario {
  const { args } = bound.host
  const shortcut = own.before.query && own.after.query && shortcutFor(own.before.query, own.after.query)
  const asStatement = (query: Query): Statement => ({ query, writes: [] })
  const statements = [
    own.before,
    own.after,
    ...own.runs.map(({ statement }) => statement),
    ...(shortcut ? [shortcut.before, shortcut.after].map(asStatement) : []),
  ]
  const liveness = new Liveness()
  for (const statement of statements) needStatement(liveness, statement)

  const arrayCapacity = Math.max(rows, 2, args.longestArray)
  const guessed = bound.pair.inputs.filter(({ name, nullIsGuess }) => nullIsGuess && args.parameters.has(name))
  const credible = build.and(...guessed.map(({ name }) => build.not(args.isNullish(name))))
  const conditions = [own.given, argumentLimits(bound, arrayCapacity)]
  const roots = [own.before, own.after].map(nodesOfStatement)
  const allNodes = (): Nodes =>
    nodesBelow({
      relations: roots.flatMap(({ relations }) => [...relations]),
      expressions: [...roots.flatMap(({ expressions }) => [...expressions]), ...conditions, own.afterFails, credible],
    })

  // An invariant matters once its table does, and may bring in more tables.
  const written = [...own.before.writes, ...own.after.writes].map(({ table }) => table)
  let unused = bound.invariants
  for (;;) {
    const nodes = allNodes()
    liveness.needExpressions([...conditions, own.afterFails, credible])
    const footprint = footprintOf(nodes.relations, liveness, written, bound.gapless)
    const applies = ({ table }: { table: Table }): boolean => footprint.tables.has(table)
    if (!unused.some(applies)) {
      const limited =
        [own.before, own.after].some(({ query }) => query?.slice) ||
        [...nodes.relations].some(({ kind }) => kind === 'limit')
      const parameters = parametersOf(nodes, args, arrayCapacity)
      return {
        ...own,
        ...footprint,
        liveness,
        nodes,
        parameters,
        arrayCapacity,
        premise: build.and(...conditions),
        credible,
        shortcut,
        runsToTheEnd: !limited,
      }
    }
    conditions.push(...unused.filter(applies).map(({ holds }) => holds))
    unused = unused.filter((invariant) => !applies(invariant))
  }
}
