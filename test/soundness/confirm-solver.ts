// Has Z3 confirm each refutation by the prover's own solver.
import { ProofSolver } from '../../src/engine/prove/solver/solver.js'
import { all, solve, type Term } from '../../src/engine/smt/index.js'

const Z3_MILLISECONDS = 2000

export class SolverAudit {
  readonly counts = { confirmed: 0, undecided: 0, denied: 0 }
  private readonly seen = new Set<Term>()
  private readonly pending: Term[] = []

  /** Runs the work, and records the assertions of each solver that refutes them. */
  async during<T>(work: () => Promise<T>): Promise<T> {
    const { prototype } = ProofSolver
    const original = Object.getOwnPropertyDescriptors(prototype)
    const given = new WeakMap<ProofSolver, Term[]>()
    const { pending } = this
    // The lemmas that the solver adds for itself are part of what is being checked.
    let isRefuting = false
    prototype.assert = function (formula) {
      if (!isRefuting) given.set(this, [...(given.get(this) ?? []), formula])
      return original.assert.value?.call(this, formula) ?? false
    }
    prototype.refute = function () {
      isRefuting = true
      try {
        const refuted = original.refute.value?.call(this) ?? false
        if (refuted) pending.push(all(given.get(this) ?? []))
        return refuted
      } finally {
        isRefuting = false
      }
    }
    try {
      return await work()
    } finally {
      Object.defineProperties(prototype, original)
    }
  }

  /** Whether Z3 finds a model of something that was refuted since the last call. */
  async denies(): Promise<boolean> {
    const { denied } = this.counts
    for (const formula of this.pending.splice(0)) {
      if (this.seen.has(formula)) continue
      this.seen.add(formula)
      const { status } = await solve(formula, { deadline: performance.now() + Z3_MILLISECONDS })
      this.counts[status === 'unsat' ? 'confirmed' : status === 'sat' ? 'denied' : 'undecided']++
    }
    return this.counts.denied > denied
  }
}
