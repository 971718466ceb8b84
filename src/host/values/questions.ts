// Turns questions about an unknown into conditions. Each answer includes what it implies (a truthy value is not null, a
// value that is 'b' is not 'a'), so impossible combinations of answers vanish without a solver.
import { all, ALWAYS, and, any, branchOn, constant, NEVER, not, or } from './logic.js'
import {
  type ConditionAtom,
  type Condition,
  type Opaque,
  type JsPrimitive,
  typeOfUnknown,
  type UnknownValue,
} from './value.js'

type Subject = UnknownValue | Opaque

const MOST_NODES = 150_000
const ATOMS_PER_SUBJECT = 2 ** 20
/** Lengths up to this are kept in order: longer than 2 implies longer than 1. */
const ORDERED_LENGTHS = 8

interface Asked {
  readonly rank: number
  readonly atoms: Map<string, Condition>
  /** The constants that it was compared with, each with the atom for that. */
  readonly constants: Map<JsPrimitive, Condition>
}

export class Questions {
  private readonly asked = new Map<object, Asked>()
  private readonly budget = { nodes: MOST_NODES }

  get nodesLeft(): number {
    return this.budget.nodes
  }

  renewBudget(nodes: number = MOST_NODES): void {
    this.budget.nodes = nodes
  }

  /** If the type is not known, testing for undefined is taken as evidence that it can be, unless `quietly` is set. */
  isUndefined(subject: Subject, quietly: boolean = false): Condition {
    if (subject.kind === 'unknown' && !subject.shape.mayBeUndefined) {
      if (!subject.shape.guess || (quietly && !subject.usage.testedForUndefined)) return NEVER
      subject.usage.testedForUndefined = true
    }
    return this.atom(subject, 'isUndefined')
  }

  isNull(subject: Subject): Condition {
    if (subject.kind === 'unknown' && !subject.shape.mayBeNull) {
      if (!subject.shape.guess) return NEVER
      subject.usage.testedForNull = true
    }
    return and(not(this.unlessExcluded(subject, 'isUndefined')), this.atom(subject, 'isNull'))
  }

  isNullish(subject: Subject): Condition {
    return or(this.isUndefined(subject), this.isNull(subject))
  }

  /** Whether it is null or undefined, as far as its type or the code so far says that it can be. */
  isKnownNullish(subject: UnknownValue): Condition {
    const mayBeNull = subject.shape.mayBeNull || subject.usage.testedForNull
    return or(this.isUndefined(subject, true), mayBeNull ? this.isNull(subject) : NEVER)
  }

  isTruthy(subject: Subject): Condition {
    const present = not(this.isNullish(subject))
    if (subject.kind === 'opaque') return and(present, this.atom(subject, 'truthy'))
    const { oneOf, type } = subject.shape
    if (oneOf)
      return and(present, not(any(oneOf.filter((value) => !value).map((value) => this.equals(subject, value)))))
    if (subject.formula?.operator === 'length') return this.isAbove(subject, 0)
    const isAlwaysTruthy = !['string', 'number', 'bigint', 'boolean', 'unknown'].includes(type)
    return isAlwaysTruthy ? present : and(present, this.atom(subject, 'truthy'))
  }

  equals(subject: Subject, value: JsPrimitive): Condition {
    if (value === undefined) return this.isUndefined(subject)
    if (value === null) return this.isNull(subject)
    if (Number.isNaN(value)) return NEVER
    if (subject.kind === 'opaque') return and(this.isPresent(subject), this.exclusively(subject, value))
    const { oneOf, type } = subject.shape
    if (oneOf) return and(this.isPresent(subject), this.isMember(subject, oneOf, value))
    if (type !== 'unknown' && type !== typeof value) return NEVER
    if (subject.formula?.operator === 'length' && typeof value === 'number') {
      return Number.isInteger(value) ? and(this.isAbove(subject, value - 1), not(this.isAbove(subject, value))) : NEVER
    }
    if (type === 'unknown') subject.usage.type ??= typeOfConstant(value)
    const truthy = this.atom(subject, 'truthy')
    const agrees = and(this.isPresent(subject), value ? truthy : not(truthy))
    const isSettled = typeOfUnknown(subject) === typeof value && (!value || value === true)
    return isSettled ? agrees : and(agrees, this.exclusively(subject, value))
  }

  /** Whether a length is more than a whole number. */
  isAbove(length: UnknownValue, bound: number): Condition {
    const steps = Array.from({ length: Math.max(0, Math.min(bound + 1, ORDERED_LENGTHS)) }, (_, index) => index)
    return all([...steps, ...(bound >= ORDERED_LENGTHS ? [bound] : [])].map((above) => this.atom(length, { above })))
  }

  private isPresent(subject: Subject): Condition {
    return not(or(this.unlessExcluded(subject, 'isUndefined'), this.unlessExcluded(subject, 'isNull')))
  }

  private unlessExcluded(subject: Subject, test: 'isUndefined' | 'isNull'): Condition {
    if (subject.kind === 'opaque') return this.atom(subject, test)
    const { guess, mayBeNull, mayBeUndefined } = subject.shape
    return guess || (test === 'isNull' ? mayBeNull : mayBeUndefined) ? this.atom(subject, test) : NEVER
  }

  private isMember(subject: UnknownValue, members: readonly JsPrimitive[], value: JsPrimitive): Condition {
    if (!members.includes(value)) return NEVER
    const { constants } = this.about(subject)
    // The member that is asked about last needs no atom: it is what remains.
    if (!constants.has(value) && constants.size === members.length - 1) constants.set(value, ALWAYS)
    return members.length === 1 ? constant(true) : this.exclusively(subject, value)
  }

  private exclusively(subject: Subject, value: JsPrimitive): Condition {
    const { constants } = this.about(subject)
    if (!constants.has(value)) constants.set(value, this.atom(subject, { equals: value }))
    const earlier: Condition[] = []
    for (const [other, atom] of constants) {
      if (other === value) return earlier.reduceRight((rest, each) => and(not(each), rest), atom)
      earlier.push(atom)
    }
    return NEVER
  }

  private about(subject: Subject): Asked {
    const identity = subject.kind === 'unknown' ? subject.usage : subject
    const asked = this.asked.get(identity) ?? { rank: this.asked.size, atoms: new Map(), constants: new Map() }
    this.asked.set(identity, asked)
    return asked
  }

  private atom(subject: Subject, test: ConditionAtom['test']): Condition {
    const { rank, atoms } = this.about(subject)
    const key =
      typeof test === 'string' ? test : 'above' in test ? `>${test.above}` : `${typeof test.equals} ${test.equals}`
    let condition = atoms.get(key)
    if (!condition) {
      // A subject's atoms are neighbours in the order, which keeps the diagrams small.
      const atom = { subject, test, rank: rank * ATOMS_PER_SUBJECT + atoms.size, nodes: new Map(), budget: this.budget }
      condition = branchOn(atom, ALWAYS, NEVER)
      atoms.set(key, condition)
    }
    return condition
  }
}

export function typeOfConstant(value: JsPrimitive): 'string' | 'number' | 'bigint' | 'boolean' | undefined {
  const type = typeof value
  return type === 'string' || type === 'number' || type === 'bigint' || type === 'boolean' ? type : undefined
}
