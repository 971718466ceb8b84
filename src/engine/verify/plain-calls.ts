// A difference that involves a value which only one side computes may not be real. But such a value often comes from an
// optional argument, such as a page's cursor, and the calls that leave that out can show the difference without it.
import { sideWithout } from '../../core/pair/absent-inputs.js'
import type { HostValue, Pair, Side } from '../../core/pair/pair.js'
import { inputsOf } from '../bind/index.js'
import { unfollowedInputReason } from './reasons.js'

/**
 * The pair for the calls that leave out the optional arguments behind such values, if none of those values is then left.
 * A counterexample to it is one to the whole pair.
 */
export function withoutOneSidedValues(pair: Pair): Pair | undefined {
  if (unfollowedInputReason(pair) === undefined) return undefined
  const [earlier, later] = [inputsOf(pair.before), inputsOf(pair.after)]
  const oneSided = pair.inputs.filter(({ name }) => earlier.has(name) !== later.has(name))
  const sources = new Set(oneSided.flatMap(({ computedFrom = [] }) => computedFrom))
  const optional = pair.inputs.filter(
    ({ name, path, mayBeUndefined, nullIsGuess }) => sources.has(name) && path && mayBeUndefined && !nullIsGuess,
  )
  const absent = new Set(optional.map(({ name }) => name))
  const conditions = [...absent].map((name): HostValue => ({ kind: 'isUndefined', operand: { kind: 'input', name } }))
  const plain: Pair = {
    ...pair,
    before: sideWithout(pair.before, absent),
    after: sideWithout(pair.after, absent),
    assumptions: [...(pair.assumptions ?? []), { kind: 'arguments', condition: { kind: 'all', operands: conditions } }],
  }
  const sendsSql = ({ paths }: Side): boolean => paths.some(({ outcome }) => 'sql' in outcome)
  const isUsable = absent.size > 0 && sendsSql(plain.before) && sendsSql(plain.after)
  return isUsable && unfollowedInputReason(plain) === undefined ? plain : undefined
}
