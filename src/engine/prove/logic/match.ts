// Proves two bags equal. Each row gets a label, taken from its identity, that tells it from its duplicates. The bags
// are equal if the labelled rows form equal sets.
import { at, range, zip } from '../../../core/algebra/lists.js'
import type { Expression } from '../../../core/algebra/operators.js'
import { conjunctsOf } from '../../../core/algebra/build.js'
import { sameEquality } from '../../../core/algebra/type-compatibility.js'
import { allSame, copy, mapBlocks, mapScalars, type NormalBag, type Block, type BagPart } from '../form/bag.js'
import { containsNested, existsWhere } from '../form/nested.js'
import { and, identical, not } from '../form/scalar.js'
import { originOf } from '../form/ties.js'
import { sameParts } from '../pieces/same-parts.js'
import { essentialIdentity, identityAt, unshownIdentity, type UnsatCheck } from './dependence.js'

export interface BagMatcher {
  /** Rewrites a scalar to one of the same value, in which equal nested terms have one name. */
  readonly share: (scalar: Expression) => Expression
  /** The cheapest check, which knows nothing of the schema or of nested terms. */
  readonly refutesGround: UnsatCheck
  /** A cheap check, for questions about one side alone. */
  readonly refutesQuickly: UnsatCheck
  /** Whether to search for matching rows where no renaming makes two parts equal. */
  readonly searches: boolean
  /** The full check, except that it leaves nothing to Z3. For guesses that may well be wrong. */
  readonly refutesWithoutZ3: UnsatCheck
  /** The full check, for questions that relate the two sides. */
  readonly refutes: UnsatCheck
  /**
   * Whether the first side may have a choice between 'a' and 'A' where the second has only one of them. That is allowed
   * between `before` and `after`.
   */
  readonly refines: boolean
}

const MAX_PAIRINGS = 12
/** With fewer tables, searching for the rows that match is cheap, and finds all that a renaming would. */
const LARGE_JOIN = 4

function isLarge(part: BagPart): boolean {
  return part.some(({ rows }) => rows.length >= LARGE_JOIN)
}

function outputsOf({ outputs }: Block): readonly Expression[] {
  return outputs
}

/**
 * Keeps only these positions of the identity, as the label. A label need only tell apart rows that have equal outputs.
 */
function labelled(part: BagPart, positions: readonly number[]): BagPart {
  return part.map((block) => ({ ...block, identity: identityAt(block, positions) }))
}

function includes(refutes: UnsatCheck, whole: BagPart, some: BagPart, exactly: boolean): boolean {
  return some.map(copy).every((block) => {
    const isTwin = ({ identity, outputs }: Block): Expression =>
      and(
        allSame(identity, block.identity),
        exactly
          ? and(...zip(outputs, block.outputs).map(([a, b]) => identical(a, b)))
          : allSame(outputs, block.outputs),
      )
    // Each aggregate gets a question of its own, as the cost of one grows faster than its size.
    const goals = conjunctsOf(existsWhere(whole, isTwin))
    const hard = goals.filter((goal) => containsNested([goal], (reducer) => reducer !== 'exists'))
    return [and(...goals.filter((goal) => !hard.includes(goal))), ...hard].every((goal) =>
      refutes([block.condition, not(goal)]),
    )
  })
}

export function sameSets({ refutes, refines }: BagMatcher, first: BagPart, second: BagPart): boolean {
  return includes(refutes, first, second, true) && includes(refutes, second, first, !refines)
}

/**
 * The ways to match the second side's labels to the first side's by type. Labels that come from the same table columns
 * are preferred.
 */
function* pairings(
  first: readonly Expression[],
  second: readonly Expression[],
  free: readonly number[] = range(second.length),
): Generator<number[]> {
  const [label, ...rest] = first
  if (!label) {
    if (free.length === 0) yield []
    return
  }
  const fitting = free.filter((position) => sameEquality(label.type, at(second, position).type))
  const isAlike = (position: number): boolean => originOf(at(second, position)) === originOf(label)
  for (const position of fitting.some(isAlike) ? fitting.filter(isAlike) : fitting) {
    for (const others of pairings(
      rest,
      second,
      free.filter((other) => other !== position),
    ))
      yield [position, ...others]
  }
}

function labelsOf(part: BagPart): readonly Expression[] {
  return at(part, 0).identity
}

function sameLabelled(matcher: BagMatcher, first: BagPart, second: BagPart): boolean {
  if (labelsOf(first).length !== labelsOf(second).length) return false
  let tried = 0
  for (const order of pairings(labelsOf(first), labelsOf(second))) {
    if (sameSets(matcher, first, labelled(second, order))) return true
    if (++tried === MAX_PAIRINGS) break
  }
  return false
}

/**
 * A part under the two labellings that are worth trying: its whole identity, and the smallest piece of it that still
 * tells duplicates apart.
 */
class LabelledPart {
  readonly plain: BagPart
  private least: BagPart | undefined

  constructor(
    private readonly matcher: BagMatcher,
    private readonly part: BagPart,
  ) {
    this.plain = labelled(part, unshownIdentity(part, outputsOf))
  }

  get reduced(): BagPart {
    return (this.least ??= labelled(this.part, essentialIdentity(this.matcher.refutesQuickly, this.part, outputsOf)))
  }

  matches(other: LabelledPart): boolean {
    const isAlike = originsOf(this.plain) === originsOf(other.plain)
    const [order] = isAlike ? pairings(labelsOf(this.plain), labelsOf(other.plain)) : []
    if (order && sameSets(this.matcher, this.plain, labelled(other.plain, order))) return true
    // Rows that differ without their labels differ under any, and that is cheaper to find out.
    const isUnlabelled = order?.length === 0
    if (isUnlabelled || !sameSets(this.matcher, labelled(this.plain, []), labelled(other.plain, []))) return false
    const size = labelsOf(this.reduced).length
    if (size === 0 || (size === 1 && order?.length === 1)) return size + labelsOf(other.reduced).length === 0
    return sameLabelled(this.matcher, this.reduced, other.reduced)
  }
}

function originsOf(part: BagPart): string {
  return labelsOf(part).map(originOf).sort().join(';')
}

/** Takes matching pairs away, and returns what is left of each side. */
function cancel<T>(firsts: readonly T[], seconds: readonly T[], matches: (first: T, second: T) => boolean): [T[], T[]] {
  const others = [...seconds]
  const left = firsts.filter((first) => {
    const index = others.findIndex((second) => matches(first, second))
    if (index >= 0) others.splice(index, 1)
    return index < 0
  })
  return [left, others]
}

/** Joins labelled parts that share no row, as `WHERE a` and `WHERE NOT a` do. */
function coalesce({ refutesQuickly: refutes }: BagMatcher, parts: readonly BagPart[]): BagPart[] {
  const joined: BagPart[] = []
  for (const part of parts) {
    const isApart = (other: BagPart): boolean =>
      labelsOf(other).length === labelsOf(part).length &&
      zip(labelsOf(other), labelsOf(part)).every(([a, b]) => sameEquality(a.type, b.type)) &&
      part
        .map(copy)
        .every((a) =>
          other.every((b) =>
            refutes([a.condition, b.condition, allSame(a.identity, b.identity), allSame(a.outputs, b.outputs)]),
          ),
        )
    const index = joined.findIndex(isApart)
    if (index < 0) joined.push(part)
    else joined[index] = [...at(joined, index), ...part]
  }
  return joined
}

/** The outputs must pass `sameEquality`, position by position. */
export function sameBags(matcher: BagMatcher, first: NormalBag, second: NormalBag): boolean {
  const isSettled = (sides: readonly (readonly unknown[])[]): boolean => sides.every(({ length }) => length === 0)
  const candidates = (bag: NormalBag): LabelledPart[] => bag.map((part) => new LabelledPart(matcher, part))
  const shared = (bag: NormalBag): NormalBag => mapBlocks(bag, (block) => mapScalars(block, matcher.share))
  const thorough: UnsatCheck = (conditions) => matcher.refutesGround(conditions) || matcher.refutesWithoutZ3(conditions)
  const unlike = cancel(shared(first), shared(second), (a, b) => sameParts(matcher.refutesGround, a, b))
  if (!matcher.searches) return isSettled(unlike)
  const [own, others] = cancel(...unlike, (a, b) => isLarge(a) && sameParts(thorough, a, b))
  const unmatched = cancel(candidates(own), candidates(others), (a, b) => a.matches(b))
  if (isSettled(unmatched)) return true
  const inhabited = unmatched.map((side) =>
    side.filter(({ plain }) => !plain.every(({ condition }) => matcher.refutesQuickly([condition]))),
  )
  if (inhabited.some(({ length }) => length === 0)) return isSettled(inhabited)
  if (inhabited.every(({ length }) => length === 1)) return false
  const [firsts, seconds] = inhabited.map((side) =>
    coalesce(
      matcher,
      side.map(({ reduced }) => reduced),
    ),
  )
  return isSettled(cancel(firsts ?? [], seconds ?? [], (a, b) => sameLabelled(matcher, a, b)))
}
