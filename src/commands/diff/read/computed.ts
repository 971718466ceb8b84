// A computed value is named after the code that computes it, so an edit of that code gives it another name.
import type { QueryMatch } from '../compare/match.js'
import { canonical } from '../compare/sides.js'
import type { FollowedQuery } from './queries.js'

function ownNames({ inputs }: FollowedQuery, other: FollowedQuery): Set<string> {
  const theirs = new Set(other.inputs.map(({ name }) => name))
  return new Set(inputs.flatMap(({ name, computedFrom }) => (computedFrom && !theirs.has(name) ? [name] : [])))
}

/** The statements that it can send, with one name for all these values, and without the conditions that read them. */
function statementsOf({ side }: FollowedQuery, names: ReadonlySet<string>): string {
  const reads = (data: unknown): boolean =>
    typeof data === 'object' &&
    data !== null &&
    ('name' in data ? names.has(String(data.name)) : Object.values(data).some(reads))
  const masked = (key: string, value: unknown): unknown =>
    key === 'when' && reads(value) ? 'computed' : key === 'name' && names.has(String(value)) ? 'computed' : value
  const texts = side.paths
    .filter(({ outcome }) => 'sql' in outcome)
    .map((path) => canonical(JSON.parse(JSON.stringify(path, masked))))
  return [...new Set(texts)].sort().join('\n')
}

/** Whether the versions send the same SQL, but for values that each takes from other code that is not followed. */
export function differsOnlyInComputedValues({ before, after }: QueryMatch): boolean {
  // A sample of a query's forms cannot show that the others agree.
  if (before.refusal || after.refusal || before.recipe !== undefined || after.recipe !== undefined) return false
  const [old, now] = [ownNames(before, after), ownNames(after, before)]
  return old.size > 0 && now.size > 0 && statementsOf(before, old) === statementsOf(after, now)
}
