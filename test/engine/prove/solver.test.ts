import { describe, expect, it } from 'vitest'
import { at } from '../../../src/core/algebra/lists.js'
import { ProofSolver } from '../../../src/engine/prove/solver/solver.js'
import * as smt from '../../../src/engine/smt/index.js'
import type { Term } from '../../../src/engine/smt/index.js'

const { all, any, not, equal, less, add, scale, constant, apply, variable } = smt

function refutes(...formulas: Term[]) {
  const solver = new ProofSolver(() => {})
  // One at a time, as a search adds them.
  return formulas.some((formula) => (solver.assert(formula), solver.refute()))
}

function randomFormulas(seed: number): Term[] {
  let state = seed * 7919
  const below = (limit: number) => ((state = (Math.imul(state, 1103515245) + 12345) >>> 0) >>> 12) % limit
  const pick = <T>(...options: (() => T)[]) => at(options, below(options.length))()
  const number = (depth: number): Term =>
    depth === 0
      ? pick(
          () => variable(`n${below(2)}`, 'int'),
          () => variable('r', 'real'),
          () => constant(below(3)),
        )
      : pick(
          () => number(0),
          () => number(0),
          () => apply({ name: 'f', sort: 'int' }, [variable(`n${below(2)}`, 'int')]),
          () => apply({ name: 'g', sort: 'int' }, [formula(0)]),
          () => add(number(depth - 1), scale(below(4) - 1, number(0))),
          () => smt.floorDivide(number(depth - 1), 2),
          () => smt.ite(formula(0), number(depth - 1), number(0)),
        )
  const text = () =>
    pick(
      () => variable(`t${below(2)}`, 'text'),
      () => constant('ab'.charAt(below(2))),
    )
  const formula = (depth: number): Term =>
    depth === 0
      ? pick(
          () => variable(`b${below(2)}`, 'bool'),
          () => equal(number(0), number(0)),
          () =>
            pick(
              () => equal(text(), text()),
              () => less(text(), text()),
            ),
        )
      : pick(
          () => equal(number(depth), number(depth)),
          () => less(number(depth), number(depth)),
          () => not(formula(depth)),
          () => any([formula(depth - 1), not(formula(depth - 1)), formula(1)].slice(below(2))),
          () => smt.iff(formula(depth - 1), formula(depth - 1)),
          () => smt.ite(formula(0), formula(depth - 1), formula(depth - 1)),
        )
  return Array.from({ length: 10 }, () => formula(2))
}

describe('the in-process solver', () => {
  const [x, y, real] = [variable('x', 'int'), variable('y', 'int'), variable('real', 'real')]
  const f = (argument: Term) => apply({ name: 'f', sort: 'int' }, [argument])

  it('carries an equality that only arithmetic shows into a function', () => {
    const differ = not(equal(f(x), f(y)))
    expect(refutes(not(less(x, y)), differ)).toBe(false)
    expect(refutes(not(less(x, y)), not(less(y, x)), differ)).toBe(true)
  })

  it('knows that no integer lies between two neighbours, but a real does', () => {
    expect(refutes(less(y, x), less(x, add(y, constant(1))))).toBe(true)
    expect(refutes(less(y, real), less(real, add(y, constant(1))))).toBe(false)
  })

  it('orders texts under a locale only where all locales agree', () => {
    const text = variable('text', 'text')
    const between = (low: string, high: string) => [
      smt.keyLess(constant(low), text, 'locale'),
      smt.keyLess(text, constant(high), 'locale'),
    ]
    expect(refutes(...between('b', 'a'))).toBe(true)
    expect(refutes(...between('a', 'B'))).toBe(false)
  })

  it('refutes nothing that Z3 satisfies, and nearly all that Z3 refutes', async () => {
    let [unsatisfiable, found] = [0, 0]
    for (let seed = 1; seed <= 200; seed++) {
      const formulas = randomFormulas(seed)
      const { status } = await smt.solve(all(formulas), { deadline: Infinity })
      const refuted = refutes(...formulas)
      expect(refuted && status === 'sat', `seed ${seed}`).toBe(false)
      unsatisfiable += Number(status === 'unsat')
      found += Number(refuted)
    }
    expect(unsatisfiable).toBeGreaterThan(40)
    expect(found).toBeGreaterThan(0.95 * unsatisfiable)
  }, 60_000)
})
