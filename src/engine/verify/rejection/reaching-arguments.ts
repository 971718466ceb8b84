// Whether a call can take one path of a query, and with which arguments.
import type { Input, Path } from '../../../core/pair/pair.js'
import type { Schema } from '../../../sql/catalog.js'
import { inputsOf, lowerPair } from '../../bind/index.js'
import { DataGenerator, PairEncoding, scenarioOf, stateOf } from '../../search/index.js'
import * as smt from '../../smt/index.js'
import { isReached } from '../pass/validate.js'
import { inputValue } from '../refute/replay-plan.js'
import { solverBudgetOf } from '../solver-budget.js'
import type { PreparingEngine } from '../vote/prepare.js'

const SAMPLES = 60

/** The inputs that decide whether the path is taken. */
function decidingInputs(path: Path, inputs: readonly Input[]): Input[] {
  const read = inputsOf({ paths: [{ ...path, outcome: { skips: true } }] })
  return inputs.filter(({ name }) => read.has(name))
}

/** Why real calls may never take the path, though some values of the inputs do. */
export function doubtOnReach(path: Path, inputs: readonly Input[], { tables }: Schema): string | undefined {
  const deciding = decidingInputs(path, inputs)
  const originsOf = ({ name, computedFrom = [] }: Input): string[] => [name, ...computedFrom]
  const overlap = (a: string, b: string): boolean => a === b || a.startsWith(`${b}.`) || b.startsWith(`${a}.`)
  const areRelated = (one: Input, other: Input): boolean =>
    !overlap(one.name, other.name) && originsOf(one).some((a) => originsOf(other).some((b) => overlap(a, b)))
  // A computed list may never be empty, as a slice in a loop is not.
  const dependent = deciding.find(
    (one) => one.computedFrom && (one.array || deciding.some((other) => areRelated(one, other))),
  )
  if (dependent) return `whether a call gets there depends on ${dependent.name}, which is not followed`
  // A helper over `keyof DB` is seldom meant for every table. The names may be in camel case.
  const plain = (name: string | number): string => String(name).replaceAll('_', '').toLowerCase()
  const names = new Set([...tables.keys()].map(plain))
  const namesTable = ({ oneOf = [] }: Input): boolean => oneOf.filter((value) => names.has(plain(value))).length > 1
  return deciding.some(namesTable) ? 'its callers may name only the tables that it fits' : undefined
}

/** Undefined if no call takes the path. Empty if every call does, or if only the solver found one. */
export async function argumentsReaching(
  path: Path,
  inputs: readonly Input[],
  { source, schema, clock }: PreparingEngine,
): Promise<Record<string, unknown> | undefined> {
  const deciding = decidingInputs(path, inputs)
  if (deciding.length === 0) return {}
  const only = { paths: [{ ...path, outcome: { skips: true } as const }] }
  const pair = lowerPair({ id: '', schema: source, inputs, before: only, after: only, matchColumns: 'name' }, schema)
  for (const argumentCase of pair.cases) {
    const scenario = scenarioOf(pair, argumentCase, 1)
    const generator = new DataGenerator(scenario)
    for (let seed = 0; seed < SAMPLES; seed++) {
      const data = generator.small(seed, 1)
      if (new PairEncoding(scenario, stateOf(data, scenario.arrayCapacity), {}).admissible() === smt.TRUE)
        return Object.fromEntries(deciding.map(({ name }) => [name, inputValue(pair, data, name)]))
    }
  }
  return (await isReached(pair, pair.cases, solverBudgetOf(clock))) ? {} : undefined
}
