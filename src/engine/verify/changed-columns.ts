import type { LoweredPair, ArgumentCase, PathRun } from '../bind/index.js'
import type { Result } from '../../core/pair/result.js'
import { resultKey } from '../../sql/drivers/result-keys.js'
import type { SolverBudget } from '../search/index.js'
import { isReached } from './pass/validate.js'

function namesOf({ statement }: PathRun): string[] {
  return statement.query?.outputs.map(({ name }) => name) ?? []
}

/** The columns that, for some arguments, this side returns and the other does not. */
async function onlyIn(side: 0 | 1, pair: LoweredPair, budget: SolverBudget): Promise<string[]> {
  const { before, after } = pair.source
  const [own, other] = side === 0 ? [before, after] : [after, before]
  const lacking = new Map<string, ArgumentCase[]>()
  for (const argumentCase of pair.cases.filter(({ runs }) => runs.every(({ template }) => template))) {
    const others = namesOf(argumentCase.runs[side === 0 ? 1 : 0]).map((name) => resultKey(name, other.camelCase))
    for (const name of namesOf(argumentCase.runs[side])) {
      if (!others.includes(resultKey(name, own.camelCase)))
        lacking.set(name, [...(lacking.get(name) ?? []), argumentCase])
    }
  }
  const names: string[] = []
  for (const [name, cases] of lacking) if (await isReached(pair, cases, budget)) names.push(name)
  return names
}

/** The result columns that only one side has, where the pair is compared on those that both have. */
export async function changedColumns(pair: LoweredPair, budget: SolverBudget): Promise<Pick<Result, 'changedColumns'>> {
  if (pair.source.columns !== 'shared') return {}
  const [removed, added] = [await onlyIn(0, pair, budget), await onlyIn(1, pair, budget)]
  return added.length + removed.length > 0 ? { changedColumns: { added, removed } } : {}
}
