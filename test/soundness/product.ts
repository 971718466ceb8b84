// Asks the product about a pair: its prover alone, which is quick, or the whole of it.
import * as build from '../../src/core/algebra/build.js'
import { CAVEATS } from '../../src/core/caveats.js'
import type { Pair, SchemaSource } from '../../src/core/pair/pair.js'
import { Problem } from '../../src/core/problem.js'
import { driverWarnings, isAlways, lowerPair, type LoweredPair } from '../../src/engine/bind/index.js'
import { prove } from '../../src/engine/prove/index.js'
import { argumentLimits } from '../../src/engine/search/index.js'
import { caveatsOf } from '../../src/engine/verify/assumes/caveats-of.js'
import { Clock } from '../../src/engine/verify/clock.js'
import { decide } from '../../src/engine/verify/decide.js'
import type { VerifyOptions } from '../../src/engine/verify/options.js'
import { solverBudgetOf } from '../../src/engine/verify/solver-budget.js'
import { readSchema } from '../../src/sql/schema/index.js'
import type { Sides } from './oracle.js'
import { inputsIn, sideOf } from './parameters.js'

/** Nearly every proof that succeeds takes less, and those that fail would take most of the run. */
const PROOF_MILLISECONDS = 50

export function pairOf(schema: SchemaSource, [before, after]: Sides): Pair {
  const inputs = inputsIn(`${before} ${after}`)
  return { id: '', schema, inputs, before: sideOf(before), after: sideOf(after), matchColumns: 'position' }
}

/** Undefined if a side is invalid or unsupported. */
export function lowered(pair: Pair): LoweredPair | undefined {
  try {
    const result = lowerPair(pair, readSchema(pair.schema))
    const isBroken = result.cases.some(({ runs }) => runs.some(({ problem }) => problem))
    return isBroken || result.cases.length === 0 ? undefined : result
  } catch (error) {
    if (error instanceof Problem) return undefined
    throw error
  }
}

/** Every pair that the product proves is proved here. The product also samples, and lets the engine vote. */
export async function isProved(pair: LoweredPair): Promise<boolean> {
  for (const { given, afterFails, before, after, runs } of pair.cases) {
    if (afterFails !== build.FALSE && !isAlways(build.and(given, afterFails), false)) return false
    const context = {
      given: build.and(given, argumentLimits(pair, undefined)),
      deadline: performance.now() + PROOF_MILLISECONDS,
    }
    if (runs[0].fails !== build.TRUE && !(await prove(before, after, context))) return false
  }
  return driverWarnings(pair).length === 0
}

export function assumesOf(pair: LoweredPair): string[] {
  return [...caveatsOf(pair)].map((caveat) => CAVEATS[caveat])
}

/** Whether the pair passes up to the point where the engine votes. */
export async function passesBeforeVote(pair: LoweredPair, options: VerifyOptions): Promise<boolean> {
  const clock = new Clock(options.timeout, undefined)
  try {
    const { verdict } = await decide(pair, options, clock, solverBudgetOf(clock))
    return verdict === 'proved' || verdict === 'checked'
  } catch (error) {
    if (error instanceof Problem) return false
    throw error
  }
}
