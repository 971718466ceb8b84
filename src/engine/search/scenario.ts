import * as build from '../../core/algebra/build.js'
import { range } from '../../core/algebra/lists.js'
import { Liveness } from '../../core/algebra/liveness.js'
import type { Expression, Table } from '../../core/algebra/operators.js'
import {
  elementParameter,
  lengthParameter,
  NOW,
  type AlgebraQuery,
  type Statement,
} from '../../core/algebra/statement.js'
import { INTEGER } from '../../core/algebra/type.js'
import {
  columnsOf,
  expressionsOfOrder,
  type Nodes,
  nodesBelow,
  nodesOfStatement,
  writtenRelations,
} from '../../core/algebra/walk.js'
import {
  type PairArguments,
  type LoweredPair,
  type ArgumentCase,
  constantAs,
  type ParameterSpec,
} from '../bind/index.js'
import { type RelevantSchema, relevantSchemaOf } from './relevant-schema.js'
import { type Shortcut, shortcutFor } from './solve/shortcut.js'
import { recursionRunsToTheEnd } from '../encode/index.js'

/** One case, with all that a search for its counterexamples needs to know. */
export interface Scenario extends ArgumentCase, RelevantSchema {
  readonly liveness: Liveness
  /** Every node of both statements, and of the conditions on them. */
  readonly nodes: Nodes
  readonly parameters: ReadonlyMap<string, ParameterSpec>
  readonly arrayCapacity: number
  /**
   * What may be assumed besides the constraints: the case's condition on the arguments, their types, and the user's
   * assumptions.
   */
  readonly premise: Expression
  /**
   * A further condition for counterexamples only: no argument is null unless its type is known to allow that. A pass
   * may not rely on it.
   */
  readonly reportable: Expression
  readonly shortcut: Shortcut | undefined
  /** Whether no LIMIT can end a recursion early. */
  readonly runsToTheEnd: boolean
}

export function needStatement(liveness: Liveness, statement: Statement): void {
  const { query } = statement
  for (const relation of writtenRelations(statement)) {
    liveness.needRows(relation)
    liveness.needColumns(columnsOf(relation))
  }
  if (!query) return
  liveness.needRows(query.relation)
  liveness.needColumns(query.outputs)
  liveness.needExpressions(expressionsOfOrder(query.order, query.slice))
}

/** The parameters that the nodes read, with every element and the length of each array among them. */
function parametersOf(nodes: Nodes, args: PairArguments, capacity: number): Map<string, ParameterSpec> {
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

/**
 * The condition that arguments have values that their TypeScript types allow, and that arrays have at most `capacity`
 * elements.
 */
export function argumentLimits({ source, host: { args } }: LoweredPair, capacity: number | undefined): Expression {
  const limits = source.inputs.flatMap(({ name, oneOf }) => {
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

export function scenarioOf(pair: LoweredPair, argumentCase: ArgumentCase, rowBound: number): Scenario {
  const { args } = pair.host
  const shortcut =
    argumentCase.before.query &&
    argumentCase.after.query &&
    shortcutFor(argumentCase.before.query, argumentCase.after.query)
  const asStatement = (query: AlgebraQuery): Statement => ({ query, writes: [] })
  const statements = [
    argumentCase.before,
    argumentCase.after,
    ...argumentCase.runs.map(({ statement }) => statement),
    ...(shortcut ? [shortcut.before, shortcut.after].map(asStatement) : []),
  ]
  const liveness = new Liveness()
  for (const statement of statements) needStatement(liveness, statement)

  const arrayCapacity = Math.max(rowBound, 2, args.longestArray)
  const guessed = pair.source.inputs.filter(({ name, nullIsGuess }) => nullIsGuess && args.parameters.has(name))
  const reportable = build.and(...guessed.map(({ name }) => build.not(args.isNullish(name))))
  const conditions = [argumentCase.given, argumentLimits(pair, arrayCapacity)]
  const roots = [argumentCase.before, argumentCase.after].map(nodesOfStatement)
  const allNodes = (): Nodes =>
    nodesBelow({
      relations: roots.flatMap(({ relations }) => [...relations]),
      expressions: [
        ...roots.flatMap(({ expressions }) => [...expressions]),
        ...conditions,
        argumentCase.afterFails,
        reportable,
      ],
    })

  // An invariant matters once its table does, and may bring in more tables.
  const written = [...argumentCase.before.writes, ...argumentCase.after.writes].map(({ table }) => table)
  let unused = pair.invariants
  for (;;) {
    const nodes = allNodes()
    liveness.needExpressions([...conditions, argumentCase.afterFails, reportable])
    const relevant = relevantSchemaOf(nodes.relations, liveness, written, pair.gapless)
    const applies = ({ table }: { table: Table }): boolean => relevant.tables.has(table)
    if (!unused.some(applies)) {
      const parameters = parametersOf(nodes, args, arrayCapacity)
      return {
        ...argumentCase,
        ...relevant,
        liveness,
        nodes,
        parameters,
        arrayCapacity,
        premise: build.and(...conditions),
        reportable,
        shortcut,
        runsToTheEnd: recursionRunsToTheEnd([argumentCase.before, argumentCase.after], nodes),
      }
    }
    conditions.push(...unused.filter(applies).map(({ holds }) => holds))
    unused = unused.filter((invariant) => !applies(invariant))
  }
}
