import type { BoundPair, Case, Run } from '../bind/index.js'
import type { Result } from '../../core/pair/result.js'
import type { Means } from '../search/index.js'
import { isReached } from './pass/validate.js'

function namesOf({ statement }: Run): string[] {
  return statement.query?.outputs.map(({ name }) => name) ?? []
}

/** The columns that, for some arguments, this side returns and the other does not. */
async function onlyIn(side: 0 | 1, bound: BoundPair, means: Means): Promise<string[]> {
  const lacking = new Map<string, Case[]>()
  for (const own of bound.cases.filter(({ runs }) => runs.every(({ template }) => template))) {
    const others = namesOf(own.runs[side === 0 ? 1 : 0])
    for (const name of namesOf(own.runs[side])) {
      if (!others.includes(name)) lacking.set(name, [...(lacking.get(name) ?? []), own])
    }
  }
  const names: string[] = []
  for (const [name, cases] of lacking) if (await isReached(bound, cases, means)) names.push(name)
  return names
}

/** The result columns that only one side has, where the pair is compared on those that both have. */
export async function changedColumns(bound: BoundPair, means: Means): Promise<Pick<Result, 'changedColumns'>> {
  if (bound.pair.columns !== 'shared') return {}
  const [removed, added] = [await onlyIn(0, bound, means), await onlyIn(1, bound, means)]
  return added.length + removed.length > 0 ? { changedColumns: { added, removed } } : {}
}
