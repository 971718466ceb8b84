// Lowers a pair to the algebra, as one case for each combination of paths through its two sides.
import * as build from '../../core/algebra/build.js'
import type { Expression, Table } from '../../core/algebra/operators.js'
import type { AlgebraQuery, Statement } from '../../core/algebra/statement.js'
import { type TableConstraint, Encoder, isTrue, NO_TABLES } from '../encode/index.js'
import type { HostValue, Input, Pair, Side, SqlPart } from '../../core/pair/pair.js'
import * as smt from '../smt/index.js'
import type { Schema } from '../../sql/catalog.js'
import { BEHAVIOUR } from '../../sql/dialects/behaviour.js'
import { withNarrowedOverflow } from '../../sql/index.js'
import { driverOf, type DriverRules } from '../../sql/drivers/drivers.js'
import { withCallersJsonKeys } from './json-keys.js'
import { alignQueries, nestedKeysOf } from './align.js'
import { PairArguments } from './arguments.js'
import { gaplessColumns, type Invariant, invariantsOf } from './assumptions.js'
import { HostValues } from './host-value.js'
import { findsNoRow, lowerSide, type PathRun } from './runs.js'

/** A path of `before` and one of `after` that the same arguments can take. */
export interface ArgumentCase {
  /** The condition on the arguments: they take these two paths, meet the assumptions, and do not make `before` fail. */
  readonly given: Expression
  readonly runs: readonly [before: PathRun, after: PathRun]
  /** The runs' statements with their result columns lined up. */
  readonly before: Statement
  readonly after: Statement
  /**
   * The condition under which `after` fails without its SQL raising the error: it throws, sends `in ()`, or requires a
   * row and gets none.
   */
  readonly afterFails: Expression
}

/** A pair in the algebra. */
export interface LoweredPair {
  readonly source: Pair
  readonly schema: Schema
  readonly host: HostValues
  readonly cases: readonly ArgumentCase[]
  /** What the user assumes of the arguments. It is part of every case's `given`. */
  readonly assumed: Expression
  readonly invariants: readonly Invariant[]
  readonly gapless: (table: Table) => TableConstraint[]
}

function partsOf(node: Exclude<HostValue | SqlPart, string>): readonly (HostValue | SqlPart)[] {
  if (node.kind === 'guarded') return [node.when, ...node.parts]
  if (node.kind === 'conditional') return [node.when, node.then, node.otherwise]
  if (node.kind === 'binary') return [node.left, node.right]
  if (node.kind === 'value') return [node.value]
  if (node.kind === 'array') return node.elements
  return 'operands' in node ? node.operands : 'operand' in node ? [node.operand] : []
}

function inputNames(node: HostValue | SqlPart, found: Set<string>): void {
  if (typeof node === 'string') return
  if ('name' in node) found.add(node.name)
  for (const part of partsOf(node)) inputNames(part, found)
}

/** The inputs that a side reads. */
export function inputsOf({ paths }: Side): Set<string> {
  const found = new Set<string>()
  for (const { when, outcome } of paths)
    for (const part of [when, ...('sql' in outcome ? outcome.sql : [])]) inputNames(part, found)
  return found
}

/** Whether the condition folds to this truth value, whatever the arguments. */
export function isAlways(condition: Expression, value: boolean): boolean {
  return isTrue(new Encoder(NO_TABLES).expression(condition, undefined)) === smt.constant(value)
}

function queriesOf(before: PathRun, after: PathRun, source: Pair): (AlgebraQuery | undefined)[] {
  const [first, second] = [before.statement.query, after.statement.query]
  const [earlier, later] = [nestedKeysOf(source, 'before'), nestedKeysOf(source, 'after')]
  const onlyReads = before.statement.writes.length + after.statement.writes.length === 0
  const canRename = first && second && earlier && later && onlyReads
  return (canRename ? withCallersJsonKeys([first, second], [earlier, later]) : undefined) ?? [first, second]
}

function bindCase(before: PathRun, after: PathRun, assumed: Expression, source: Pair): ArgumentCase {
  const [first, second] = queriesOf(before, after, source)
  // A write that gains or loses its RETURNING shares no column with its other version.
  const sharesNothing = source.columns === 'shared' && before.template && after.template && !(first && second)
  const queries = sharesNothing ? undefined : alignQueries(first, second, source)
  const newlyRequired = after.path.requiresRow && !before.path.requiresRow
  const earlier = { query: queries?.[0], writes: before.statement.writes }
  const later = { query: queries?.[1], writes: after.statement.writes }
  return {
    given: build.and(
      assumed,
      before.when,
      after.when,
      before.fails === build.FALSE ? build.TRUE : build.not(before.fails),
    ),
    runs: [before, after],
    before: earlier,
    after: BEHAVIOUR[source.schema.dialect].narrowIntegersOverflow ? withNarrowedOverflow(earlier, later) : later,
    afterFails: build.or(after.fails, newlyRequired ? findsNoRow(after) : build.FALSE),
  }
}

/**
 * Lowers every path of the sides. With inputs this takes two passes: one to learn the inputs' SQL types, and one that
 * uses them.
 */
export function lowerSides(
  sides: readonly Side[],
  inputs: readonly Input[],
  schema: Schema,
  driver: DriverRules,
  functions?: Pair['functions'],
): { host: HostValues; runs: PathRun[][] } {
  const lower = (earlier?: PairArguments): { host: HostValues; runs: PathRun[][] } => {
    const host = new HostValues(new PairArguments(schema.dialect, driver, inputs, earlier))
    const runs = sides.map((side, index) => {
      const own = lowerSide(side, host, schema, functions)
      if (index === 0) host.args.typeUsesInBefore = host.args.typeUses.length
      return own
    })
    return { host, runs }
  }
  const first = lower()
  return inputs.length === 0 ? first : lower(first.host.args)
}

export function lowerPair(source: Pair, schema: Schema): LoweredPair {
  const assumptions = source.assumptions ?? []
  const { host, runs } = lowerSides(
    [source.before, source.after],
    source.inputs,
    schema,
    driverOf(source.schema),
    source.functions,
  )
  const assumed = build.and(
    ...assumptions.flatMap((assumption) =>
      assumption.kind === 'arguments' ? [host.truthy(assumption.condition)] : [],
    ),
  )

  const encoder = new Encoder(NO_TABLES)
  const [befores, afters] = runs.map((side) =>
    side.map((run) => ({ run, when: isTrue(encoder.expression(run.when, undefined)) })),
  )
  const cases = (befores ?? []).flatMap((before) =>
    (afters ?? [])
      .filter((after) => before.run.fails !== build.TRUE && smt.and(before.when, after.when) !== smt.FALSE)
      .map((after) => bindCase(before.run, after.run, assumed, source)),
  )
  return {
    source,
    schema,
    host,
    cases,
    assumed,
    invariants: invariantsOf(schema, assumptions),
    gapless: gaplessColumns(schema, assumptions),
  }
}
