import { OutOfTime } from '../encode/index.js'
import type { SolverBudget } from '../search/index.js'
import * as smt from '../smt/index.js'
import type { Clock } from './clock.js'

/** Lets a search encode and solve until the clock runs out. */
export function solverBudgetOf(clock: Clock): SolverBudget {
  return {
    encodeLimits: () => {
      if (clock.isOver) throw new OutOfTime()
      return { deadline: clock.deadline }
    },
    solve: async (formula, quick, rounds) => {
      if (formula === smt.FALSE) return { status: 'unsat' }
      if (!smt.isZ3Loaded()) await clock.during('startup', smt.loadZ3)
      return clock.during('solve', () => smt.solve(formula, { deadline: clock.deadline, quick, rounds }))
    },
  }
}
