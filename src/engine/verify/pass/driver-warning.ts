import { driverWarnings, type LoweredPair } from '../../bind/index.js'
import type { SolverBudget } from '../../search/index.js'
import { isReached } from './validate.js'

/** Why two statements with the same results may still not be the same through the driver. */
export async function driverWarning(pair: LoweredPair, budget: SolverBudget): Promise<string | undefined> {
  for (const { reason, argumentCase } of driverWarnings(pair))
    if (await isReached(pair, [argumentCase], budget)) return reason
  return undefined
}
