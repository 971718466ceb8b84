// A SAT solver's core: unit propagation and clause learning. Variable `v` has the literal `2v`, and `2v + 1` for its
// negation.
import { at } from '../../../core/algebra/lists.js'

/** The true literals that force another. A theory works them out only if asked. */
export type Reason = () => readonly number[]

export class ClauseSet {
  readonly trail: number[] = []
  /** How often each variable took part in a conflict, with recent ones counting more. */
  readonly activity: number[] = []
  private readonly values: (boolean | undefined)[] = []
  private readonly watches: number[][][] = []
  private readonly levels: number[] = []
  private readonly reasons: (Reason | readonly number[] | undefined)[] = []
  private readonly decisions: number[] = []
  private propagated = 0
  private bump = 1

  get level(): number {
    return this.decisions.length
  }

  newLiteral(): number {
    this.values.push(undefined, undefined)
    this.watches.push([], [])
    this.reasons.push(undefined)
    this.levels.push(0)
    return 2 * (this.activity.push(0) - 1)
  }

  valueOf(literal: number): boolean | undefined {
    return this.values[literal]
  }

  assign(literal: number, reason?: Reason | readonly number[]): void {
    this.values[literal] = true
    this.values[literal ^ 1] = false
    this.levels[literal >> 1] = this.level
    this.reasons[literal >> 1] = reason
    this.trail.push(literal)
  }

  decide(literal: number): void {
    this.decisions.push(this.trail.length)
    this.assign(literal)
  }

  /** For use before any decision. Returns false when the clause cannot be met. */
  add(literals: readonly number[]): boolean {
    if (literals.some((literal) => this.values[literal] === true)) return true
    const open = [...new Set(literals)].filter((literal) => this.values[literal] === undefined)
    if (open.length === 1) this.assign(at(open, 0))
    else if (open.length > 1) this.watch(open)
    return open.length > 0
  }

  private watch(clause: number[]): void {
    at(this.watches, at(clause, 0)).push(clause)
    at(this.watches, at(clause, 1)).push(clause)
  }

  /** Assigns what the clauses force. Returns true literals that cannot hold together, if it meets some. */
  propagate(): number[] | undefined {
    const { values } = this
    while (this.propagated < this.trail.length) {
      const lost = at(this.trail, this.propagated++) ^ 1
      const watching = at(this.watches, lost)
      for (let index = watching.length - 1; index >= 0; index--) {
        const clause = at(watching, index)
        const other = at(clause, clause[0] === lost ? 1 : 0)
        if (values[other] === true) continue
        let spare = 2
        while (spare < clause.length && values[at(clause, spare)] === false) spare++
        if (spare < clause.length) {
          const replacement = at(clause, spare)
          clause[0] = other
          clause[1] = replacement
          clause[spare] = lost
          at(this.watches, replacement).push(clause)
          watching[index] = at(watching, watching.length - 1)
          watching.pop()
        } else if (values[other] === false) return clause.map((literal) => literal ^ 1)
        else this.assign(other, clause)
      }
    }
    return undefined
  }

  backtrack(level: number): void {
    if (level >= this.level) return
    for (const literal of this.trail.splice(at(this.decisions, level)))
      this.values[literal] = this.values[literal ^ 1] = undefined
    this.decisions.length = level
    this.propagated = this.trail.length
  }

  private causesOf(literal: number): readonly number[] {
    const reason = this.reasons[literal >> 1]
    if (!reason) throw new RangeError('a decision has no cause')
    return typeof reason === 'function'
      ? reason()
      : reason.filter((other) => other !== literal).map((other) => other ^ 1)
  }

  private levelOf(literal: number): number {
    return at(this.levels, literal >> 1)
  }

  /**
   * Learns a clause from true literals that clash, goes back to where it forces a literal, and assigns that.
   * Returns false when they clash without any decision.
   */
  learn(conflict: readonly number[]): boolean {
    const top = Math.max(0, ...conflict.map((literal) => this.levelOf(literal)))
    if (top === 0) return false
    const seen = new Set<number>()
    const earlier: number[] = []
    let open = 0
    let position = this.trail.length
    let last: number
    for (let causes = conflict; ; causes = this.causesOf(last)) {
      for (const cause of causes) {
        if (seen.has(cause) || this.levelOf(cause) === 0) continue
        seen.add(cause)
        this.activity[cause >> 1] = at(this.activity, cause >> 1) + this.bump
        if (this.levelOf(cause) === top) open++
        else earlier.push(cause ^ 1)
      }
      do last = at(this.trail, --position)
      while (!seen.has(last))
      if (--open === 0) break
    }
    this.bump *= 1.05
    earlier.sort((a, b) => this.levelOf(b) - this.levelOf(a))
    const clause = [last ^ 1, ...earlier]
    this.backtrack(earlier.length === 0 ? 0 : this.levelOf(at(earlier, 0)))
    if (clause.length > 1) this.watch(clause)
    this.assign(last ^ 1, clause)
    return true
  }
}
