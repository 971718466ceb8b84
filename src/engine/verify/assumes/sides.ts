// The two statements of a case, side by side, and ways to ask whether they differ in some respect.
import type { Expression } from '../../../core/algebra/operators.js'
import type { Dialect } from '../../../core/dialect.js'
import type { ArgumentCase } from '../../bind/index.js'
import { Computations, type StoredColumn } from './computations.js'
import { UNMODELLED, type Unmodelled } from './dialects.js'
import { type Wording, wordingOf } from './wording.js'

export type NodeTest = (node: Expression, side: Computations) => boolean
type Features = (side: Computations) => readonly (string | number)[]

function hasOthers<T>(own: readonly T[], theirs: readonly T[]): boolean {
  const known = new Set(theirs)
  return own.some((item) => !known.has(item))
}

function nodesWhere(test: NodeTest, side: Computations): Expression[] {
  return [...side.expressions].filter((node) => test(node, side))
}

/** The keys of the nodes that pass the test. */
export function keysWhere(test: NodeTest, byScan: boolean = false): Features {
  return (side) => nodesWhere(test, side).map((node) => side.keyOf(node, byScan))
}

export class ComparedSides {
  readonly before: Computations
  readonly after: Computations
  readonly engine: Unmodelled
  readonly wordings: readonly Wording[]

  constructor(
    readonly argumentCase: ArgumentCase,
    dialect: Dialect,
  ) {
    const numbering = new Map<string, number>()
    this.before = new Computations(argumentCase.before, numbering)
    this.after = new Computations(argumentCase.after, numbering)
    this.engine = UNMODELLED[dialect]
    this.wordings = argumentCase.runs.map(({ template }) => wordingOf(template?.text ?? '', dialect))
  }

  has(test: NodeTest): boolean {
    return [this.before, this.after].some((side) => nodesWhere(test, side).length > 0)
  }

  /** Whether `after` has a feature that `before` lacks. */
  adds(features: Features): boolean {
    return hasOthers(features(this.after), features(this.before))
  }

  differIn(features: Features): boolean {
    const [before, after] = [features(this.before), features(this.after)]
    return hasOthers(before, after) || hasOthers(after, before)
  }

  areWordedDifferently(part: keyof Wording, pattern: RegExp = /(?:)/): boolean {
    const [before = [], after = []] = this.wordings.map((wording) => wording[part].filter((text) => pattern.test(text)))
    return hasOthers(before, after) || hasOthers(after, before)
  }

  /**
   * Whether the sides differ in such nodes, or in the comparisons of a column that goes through one on its way to
   * another comparison. A pass that drops `a > b` beside `a - b > 0` rests on the subtraction that both sides have.
   */
  differAround(test: NodeTest): boolean {
    if (this.differIn(keysWhere(test))) return true
    const isComparison = ({ kind }: Expression): boolean => kind === 'compare' || kind === 'same'
    const affected = new Set<StoredColumn['column']>()
    for (const side of [this.before, this.after]) {
      const seen = new Set<Expression>()
      const visit = (node: Expression): void => {
        if (seen.has(node)) return
        seen.add(node)
        if (test(node, side)) for (const { column } of side.originsOf(node)) affected.add(column)
        else side.definitionOf(node).parts.forEach(visit)
      }
      nodesWhere(isComparison, side).forEach(visit)
    }
    return this.differIn(
      keysWhere((node, side) => isComparison(node) && side.originsOf(node).some(({ column }) => affected.has(column))),
    )
  }
}
