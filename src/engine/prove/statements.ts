// Proves that `after` does only what `before` could: it returns the same rows in an allowed order, writes the same, and
// adds no error.
import { at, range, zip } from '../../core/algebra/lists.js'
import type { Column, Expression, Relation, Slice, SortKey } from '../../core/algebra/operators.js'
import type { AlgebraQuery, Statement, Write } from '../../core/algebra/statement.js'
import { BIGINT, BOOLEAN } from '../../core/algebra/type.js'
import { conjunctsOf, freshColumn, reference } from '../../core/algebra/build.js'
import { expressionsOfOrder, nodesBelow, writtenRelations } from '../../core/algebra/walk.js'
import { sameEquality, sameOrder, sameType } from '../../core/algebra/type-compatibility.js'
import { asPart, mapBlocks, type NormalBag, type Block } from './form/bag.js'
import { constant, FALSE, isNull, not, or, same, TRUE } from './form/scalar.js'
import { determines } from './logic/dependence.js'
import { sameBags, type BagMatcher } from './logic/match.js'
import { evaluator, riskOver, type TranslateContext } from './translate/context.js'
import { certainFailures } from './translate/errors.js'
import { limited } from './translate/windows.js'

export interface ProofSide {
  readonly statement: Statement
  readonly context: TranslateContext
}

type SideQuery = readonly [ProofSide, AlgebraQuery]

/** A query's rows. The outputs of the bag are its columns, then its sort keys. */
interface SortedBag {
  readonly bag: NormalBag
  readonly columns: readonly Column[]
  readonly order: readonly SortKey[]
}

function listing(context: TranslateContext, query: AlgebraQuery, sliced: boolean): SortedBag {
  const input = context.relation(query.relation)
  const bag = sliced && query.slice ? limited(context, input, query.order, query.slice) : input.bag
  const wanted = [...query.outputs.map(reference), ...expressionsOfOrder(query.order)]
  return {
    bag: mapBlocks(bag, (block) => ({ ...block, outputs: wanted.map(evaluator(context, input.columns, block)) })),
    columns: query.outputs,
    order: query.order,
  }
}

function keepOutputs(bag: NormalBag, positions: readonly number[]): NormalBag {
  return mapBlocks(bag, (block) => ({ ...block, outputs: positions.map((position) => at(block.outputs, position)) }))
}

function always({ refutesQuickly }: BagMatcher, bag: NormalBag, claim: (block: Block) => Expression): boolean {
  return bag.flat().every((block) => refutesQuickly([block.condition, not(claim(block))]))
}

/** Drops each sort key that the keys before it determine, since it can never change the order. */
function withDecisiveKeys(matcher: BagMatcher, { bag, columns, order }: SortedBag): SortedBag {
  const keysAt =
    (positions: readonly number[]) =>
    (block: Block): Expression[] =>
      positions.map((position) => at(block.outputs, columns.length + position))
  const kept = range(order.length).filter(
    (position) => !determines(matcher.refutesQuickly, asPart(bag), keysAt(range(position)), keysAt([position])),
  )
  return {
    bag: keepOutputs(bag, [...range(columns.length), ...kept.map((position) => columns.length + position)]),
    columns,
    order: kept.map((position) => at(order, position)),
  }
}

/** Whether a caller gets the same thing from equal values of the two columns. CHAR(n) comes padded. */
function returnAlike({ type: a }: Column, { type: b }: Column): boolean {
  const isPadded = (a.kind === 'text' && a.padded === true) || (b.kind === 'text' && b.padded === true)
  return isPadded ? sameType(a, b) : sameEquality(a, b)
}

/** Whether `after` sorts first by the keys of `before`, and both have the same rows when those keys are included. */
function sortedAlike(matcher: BagMatcher, before: SortedBag, after: SortedBag, withTies: boolean): boolean {
  const width = before.columns.length
  if (after.order.length < before.order.length || (withTies && after.order.length > before.order.length)) return false
  const sortsAlike = zip(before.order, after.order).every(([a, b], position) => {
    if (a.descending !== b.descending || !sameOrder(a.expression.type, b.expression.type)) return false
    return (
      a.nullsFirst === b.nullsFirst ||
      always(matcher, before.bag, ({ outputs }) => not(isNull(at(outputs, width + position))))
    )
  })
  const unlike = range(width).filter(
    (position) => !returnAlike(at(before.columns, position), at(after.columns, position)),
  )
  const isBlank = (position: number): boolean =>
    [before, after].every(({ bag }) => always(matcher, bag, ({ outputs }) => isNull(at(outputs, position))))
  const compared = range(width + before.order.length).filter((position) => !unlike.includes(position))
  return (
    sortsAlike &&
    unlike.every(isBlank) &&
    sameBags(matcher, keepOutputs(before.bag, compared), keepOutputs(after.bag, compared))
  )
}

function sameLists(matcher: BagMatcher, before: SortedBag, after: SortedBag, withTies: boolean): boolean {
  if (sortedAlike(matcher, before, after, withTies)) return true
  if (before.order.length === 0 || !matcher.searches) return false
  const [first, second] = [withDecisiveKeys(matcher, before), withDecisiveKeys(matcher, after)]
  return (
    first.order.length + second.order.length < before.order.length + after.order.length &&
    sortedAlike(matcher, first, second, withTies)
  )
}

function hasLimit(relation: Relation): boolean {
  return [...nodesBelow({ relations: [relation] }).relations].some(({ kind }) => kind === 'limit' || kind === 'window')
}

function sliceEnd([{ context }, { slice }]: SideQuery, end: 'count' | 'offset'): Expression {
  return slice?.[end] ? context.scalar(slice[end]).value : constant(end === 'count' ? null : 0, BIGINT)
}

function sameSlices(matcher: BagMatcher, before: SideQuery, after: SideQuery): boolean {
  return (
    (before[1].slice?.withTies ?? false) === (after[1].slice?.withTies ?? false) &&
    (['count', 'offset'] as const).every((end) =>
      matcher.refutesQuickly([not(same(sliceEnd(before, end), sliceEnd(after, end)))]),
    )
  )
}

function sameQueries(matcher: BagMatcher, before: ProofSide, after: ProofSide): boolean {
  const [first, second] = [before.statement.query, after.statement.query]
  if (!first || !second) return first === second
  if (first.outputs.length !== second.outputs.length) return false
  const withTies = first.slice?.withTies ?? false
  const compare = (sliced: boolean): boolean =>
    sameLists(
      matcher,
      listing(before.context, first, sliced),
      listing(after.context, second, sliced),
      withTies && !sliced,
    )
  if (!sameSlices(matcher, [before, first], [after, second])) return compare(true)
  const isEmpty = sliceEnd([before, first], 'count') === constant(0, BIGINT)
  return (
    isEmpty ||
    compare(false) ||
    (first.slice !== undefined && (hasLimit(first.relation) || hasLimit(second.relation)) && compare(true))
  )
}

/**
 * Whether an UPDATE can fail on a row that it leaves unchanged, because the row breaks a NOT VALID check. Equal
 * contents then do not prove equal behaviour.
 */
function checksOldRows({ action, table }: Write): boolean {
  return action === 'update' && (table.unvalidated.checks.length > 0 || table.approximate)
}

function sameWrites(matcher: BagMatcher, before: ProofSide, after: ProofSide): boolean {
  const sameRows = (first?: Relation, second?: Relation): boolean => {
    if (!first || !second) return first === second
    const [a, b] = [before.context.relation(first), after.context.relation(second)]
    return zip(a.columns, b.columns).every(([x, y]) => sameEquality(x.type, y.type)) && sameBags(matcher, a.bag, b.bag)
  }
  const sameWrite = (a: Write, b: Write): boolean =>
    a.table === b.table &&
    a.action === b.action &&
    !checksOldRows(a) &&
    a.freshColumns.join() === b.freshColumns.join() &&
    sameRows(a.contents, b.contents) &&
    sameRows(a.touched, b.touched) &&
    (!a.order?.promised || sameRows(a.order.numbered, b.order?.numbered))
  const [firsts, seconds] = [before.statement.writes, after.statement.writes]
  return firsts.length === seconds.length && zip(firsts, seconds).every(([a, b]) => sameWrite(a, b))
}

function sliceRisk(context: TranslateContext, slice: Slice | undefined): Expression {
  return or(...expressionsOfOrder([], slice).map((bound) => context.scalar(bound).risk))
}

/** Whether both queries take the same slice of the same list, in which the same rows fail. */
function failOnSameRows(matcher: BagMatcher, before: SideQuery, after: SideQuery): boolean {
  const { ofScalar } = certainFailures()
  const marked = ([{ context }, query]: SideQuery): SortedBag => {
    const { bag, columns, order } = listing(context, query, false)
    const mark = (block: Block): Block => {
      const fails = or(...[...conjunctsOf(block.condition), ...block.outputs].map(ofScalar))
      return { ...block, outputs: [fails, ...block.outputs] }
    }
    return { bag: mapBlocks(bag, mark), columns: [freshColumn('fails', BOOLEAN), ...columns], order }
  }
  // With more sort keys, `after` would have to compute values that `before` does not.
  return (
    before[1].order.length === after[1].order.length &&
    sameSlices(matcher, before, after) &&
    sortedAlike(matcher, marked(before), marked(after), false)
  )
}

export function addsNoError(matcher: BagMatcher, before: ProofSide, after: ProofSide): boolean {
  const { context, statement } = after
  const { query } = statement
  const reading = query
    ? or(
        riskOver(context, context.relation(query.relation), expressionsOfOrder(query.order)),
        sliceRisk(context, query.slice),
      )
    : FALSE
  const possible = or(reading, ...writtenRelations(statement).map((relation) => context.relation(relation).risk))
  if (possible === FALSE) return true

  const earlier = before.statement.query
  const written = writtenRelations(before.statement).flatMap((relation) => before.context.relation(relation).bag.flat())
  // Under a LIMIT the engine may stop before the row that fails, so only the bounds themselves are sure to be computed.
  const bounds = expressionsOfOrder([], earlier?.slice).map((bound) => before.context.scalar(bound).value)
  const read = !earlier || earlier.slice ? [] : listing(before.context, earlier, false).bag.flat()
  const isCoveredBy = (blocks: readonly Block[]): boolean => {
    const certain = certainFailures().ofBlocks([
      ...blocks,
      { rows: [], condition: TRUE, identity: [], outputs: bounds },
    ])
    return matcher.refutes([possible, not(certain)].map(matcher.share))
  }
  const isLimited = earlier?.slice && query && written.length === 0
  return (
    (isLimited &&
      failOnSameRows(matcher, [before, earlier], [after, query]) &&
      isCoveredBy(listing(before.context, earlier, false).bag.flat())) ||
    isCoveredBy([...written, ...read])
  )
}

/** Whether `after` returns and writes only what `before` could, where neither fails. */
export function sameResults(matcher: BagMatcher, before: ProofSide, after: ProofSide): boolean {
  return sameWrites(matcher, before, after) && sameQueries(matcher, before, after)
}
