import fc from 'fast-check'
import { afterAll, beforeEach, describe, expect, test } from 'vitest'
import * as numeric from '../../../src/core/algebra/numeric.js'
import { civilFromDays } from '../../../src/core/algebra/value-text.js'
import * as smt from '../../../src/engine/smt/index.js'

afterAll(smt.closeSolver)
beforeEach(smt.resetTerms)

const solve = (formula: smt.Term) => smt.solve(formula, { deadline: performance.now() + 60_000 })

/** A term, built over whichever leaves it is given. */
type Recipe = (leaves: readonly smt.Term[]) => smt.Term

const { number } = fc.letrec<{ number: Recipe; condition: Recipe }>((tie) => {
  const from = (parts: fc.Arbitrary<Recipe>[], ...makers: ((...args: smt.Term[]) => smt.Term)[]) =>
    fc.tuple(fc.constantFrom(...makers), ...parts).map(
      ([make, ...recipes]): Recipe =>
        (leaves) =>
          make(...recipes.map((recipe) => recipe(leaves))),
    )
  const [value, condition] = [tie('number'), tie('condition')]
  return {
    number: fc.oneof(
      { maxDepth: 4, depthIdentifier: 'term' },
      fc.nat(2).map(
        (index): Recipe =>
          (leaves) =>
            leaves[index] ?? smt.ZERO,
      ),
      fc.integer({ min: -2, max: 3 }).map(
        (constant): Recipe =>
          () =>
            smt.constant(constant),
      ),
      from([value, value], smt.add, smt.subtract, smt.multiply, smt.divide),
      from(
        [value],
        smt.floor,
        smt.absolute,
        (term) => smt.round(term, 1, 'halfAwayFromZero'),
        (term) => smt.round(term, 0, 'halfEven'),
      ),
      from([condition, value, value], smt.ite),
      from([condition, condition, condition], (...conditions) => smt.count(conditions)),
    ),
    condition: fc.oneof(
      { maxDepth: 4, depthIdentifier: 'term' },
      from([value, value], smt.equal, smt.less, smt.atMost),
      from([condition, condition], smt.and, smt.or, smt.iff, smt.implies),
      from([condition, condition, condition], smt.ite),
    ),
  }
})
const values = fc.array(fc.integer({ min: -4, max: 4 }), { minLength: 3, maxLength: 3 })

function instance(recipe: Recipe, given: number[]) {
  const variables = given.map((_, index) => smt.variable(`x${index}`, 'int'))
  const pinned = smt.all(variables.map((variable, index) => smt.equal(variable, smt.constant(given[index] ?? 0))))
  const model = {
    variables: new Map(variables.map((variable, index) => [variable, given[index] ?? 0])),
    unknownFunction: () => 0,
  }
  return { symbolic: recipe(variables), folded: recipe(given.map(smt.constant)), pinned, model }
}

describe('a term means the same', () => {
  test('simplified over variables and evaluated, as folded from constants', () => {
    fc.assert(
      fc.property(number, values, (recipe, given) => {
        const { symbolic, folded, model } = instance(recipe, given)
        expect(smt.evaluator(model)(symbolic)).toEqual(folded.value)
      }),
      { seed: 1, numRuns: 3000 },
    )
  })

  test('to Z3', async () => {
    await fc.assert(
      fc.asyncProperty(number, values, async (recipe, given) => {
        const { symbolic, folded, pinned } = instance(recipe, given)
        expect(await solve(smt.and(pinned, smt.not(smt.equal(symbolic, folded))))).toEqual({ status: 'unsat' })
      }),
      { seed: 2, numRuns: 60 },
    )
  })
})

test('the calendar agrees with Date', () => {
  fc.assert(
    fc.property(fc.integer({ min: -700_000, max: 2_900_000 }), (days) => {
      const date = smt.constant(days)
      const parts = [smt.yearOf(date), smt.monthOf(date), smt.dayOf(date)] as const
      expect(parts.map(smt.valueOf)).toEqual(Object.values(civilFromDays(days)))
      expect(smt.makeDate(...parts)).toBe(date)
      expect(smt.weekdayOf(date).value).toBe(new Date(days * 86_400_000).getUTCDay())
    }),
    { seed: 3, numRuns: 2000 },
  )
})

describe('solve', () => {
  const text = () => smt.variable('text', 'text')
  const valueIn = async (formula: smt.Term, term: smt.Term) => {
    const solution = await solve(formula)
    return solution.status === 'sat' ? smt.evaluator(solution.model)(term) : solution.status
  }
  const like = (pattern: string) => smt.like(text(), smt.constant(pattern), smt.constant('\\'))

  test('finds a text between two constants', async () => {
    expect(
      await valueIn(smt.and(smt.less(smt.constant('abc'), text()), smt.less(text(), smt.constant('abd'))), text()),
    ).toMatch(/^abc./)
  })

  test('finds another spelling of a text', async () => {
    const sameKey = smt.equal(smt.collationKey(text(), 'loose'), smt.constant('KEY'))
    expect(await valueIn(smt.and(sameKey, smt.not(smt.equal(text(), smt.constant('KEY')))), text())).toBe('key')
  })

  test('brings in the theory of strings when patterns need it', async () => {
    expect(await valueIn(smt.and(like('%ab%'), smt.not(like('%b%'))), text())).toBe('unsat')
    expect(await valueIn(smt.and(like('%x_z'), like('_y_')), text())).toBe('xyz')
  })

  test('brings in nonlinear arithmetic when products need it', async () => {
    const x = smt.variable('x', 'int')
    expect(await valueIn(smt.and(smt.equal(smt.multiply(x, x), smt.constant(49)), smt.less(x, smt.ZERO)), x)).toBe(-7)
  })

  test('knows that a rounded quotient can be off', async () => {
    const x = smt.variable('x', 'int')
    const roundTrip = smt.scale(3, smt.roundedQuotient(x, smt.constant(3)))
    expect(numeric.isInteger(numeric.divide(smt.asNumber(await valueIn(smt.not(smt.equal(roundTrip, x)), x)), 3))).toBe(
      false,
    )
  })

  test('does not take the order of code points for that of a locale', async () => {
    const [upper, lower] = [smt.constant('B'), smt.constant('a')]
    const between = smt.and(smt.keyLess(lower, text(), 'locale'), smt.keyLess(text(), upper, 'locale'))
    expect(await solve(between)).toEqual({ status: 'unknown', cause: 'locale' })
  })

  test('stops at its deadline', async () => {
    const pigeons = Array.from({ length: 16 }, (_, index) => smt.variable(`pigeon ${index}`, 'int'))
    const placed = pigeons.map((pigeon) => smt.and(smt.atMost(smt.ZERO, pigeon), smt.less(pigeon, smt.constant(15))))
    const apart = pigeons.flatMap((one, index) =>
      pigeons.slice(0, index).map((other) => smt.not(smt.equal(one, other))),
    )
    await smt.loadZ3()
    expect(await smt.solve(smt.all([...placed, ...apart]), { deadline: performance.now() + 300 })).toMatchObject({
      status: 'unknown',
      cause: 'time',
    })
  })
})
