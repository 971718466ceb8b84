// One path through both versions of a function. A model says which way each condition goes, and the path records the
// conditions, so that it stands for every database and call that goes the same way.
import type { SqlType, SqlValue } from '../../../core/algebra/type.js'
import type { ValueShape } from '../../../core/program/code.js'
import { symbolicCell } from '../../encode/index.js'
import * as smt from '../../smt/index.js'
import type { Term } from '../../smt/index.js'

/** What the code's use of a given value shows, beyond its annotation. */
export interface Usage {
  readonly type?: ValueShape['type']
  /** The type of the column that it meets. */
  readonly sqlType?: SqlType
  readonly isTestedForNull?: boolean
}

/** Something was learnt that changes the variables, so the paths so far have to be found again. */
export class Restart extends Error {}

/** What all the paths at one bound share. */
export class Universe {
  /** Conditions that make the variables legal values. */
  readonly facts = new Set<Term>()
  /** Conditions that a counterexample must meet, and a pass may not rely on. */
  readonly reportable = new Set<Term>()
  /** The variables of the numbers that limit how many rows or items are used. */
  readonly sizes = new Set<Term>()
  /** The given value that each variable belongs to. */
  readonly owners = new Map<Term, string>()

  constructor(
    /** The most rows of a table, and elements of a given array. */
    readonly bound: number,
    readonly usages: Map<string, Usage>,
    /** The sizes beyond the bound at which the code does something else, such as the 50 of `limit(50)`. */
    readonly thresholds: Set<number>,
    /** Small numbers that stand in for such sizes. */
    readonly scale: ReadonlyMap<number, number> = new Map(),
  ) {}

  learn(name: string, usage: Usage): never {
    this.usages.set(name, { ...this.usages.get(name), ...usage })
    throw new Restart()
  }

  variable(name: string, type: SqlType): Term {
    const { cell, legal } = symbolicCell(`given ${name}`, type, false)
    this.facts.add(legal)
    for (const term of smt.subterms([cell.value])) if (term.operator === 'variable') this.owners.set(term, name)
    return cell.value
  }

  flag(name: string, question: string): Term {
    const flag = smt.variable(`given ${name} ${question}`, 'bool')
    this.owners.set(flag, name)
    return flag
  }

  /** Notes the constants in a number that limits how many rows or items are used. */
  noteSize(size: Term): void {
    for (const term of smt.subterms([size])) {
      const { value } = term
      if (term.sort !== 'bool' && this.owners.has(term)) this.sizes.add(term)
      if (typeof value === 'number' && Math.abs(value) >= Math.max(this.bound, 3)) this.thresholds.add(Math.abs(value))
    }
  }
}

export class Path {
  readonly decisions: { readonly condition: Term; readonly holds: boolean }[] = []
  /** What the path takes for granted, as sentences. */
  readonly assumes = new Set<string>()
  readonly evaluate: (term: Term) => SqlValue
  private readonly known = new Map<Term, boolean>()

  constructor(
    readonly universe: Universe,
    model: smt.SmtModel,
  ) {
    this.evaluate = smt.evaluator(model)
  }

  decide(condition: Term): boolean {
    if (smt.isConstant(condition)) return condition === smt.TRUE
    if (condition.operator === 'not') return !this.decide(smt.not(condition))
    let holds = this.known.get(condition)
    if (holds === undefined) {
      holds = this.evaluate(condition) === true
      this.decisions.push({ condition, holds })
      this.remember(condition, holds)
    }
    return holds
  }

  private remember(condition: Term, holds: boolean): void {
    this.known.set(condition, holds)
    if (condition.operator === 'not') this.remember(smt.not(condition), !holds)
    else if (condition.operator === (holds ? 'and' : 'or'))
      for (const part of condition.args) this.remember(part, holds)
  }
}
