// A difference that involves a value which only one side computes may not be real. But such a value often comes from an
// optional argument, such as a page's cursor, and the calls that leave that out can show the difference without it.
import type { HostValue, Pair, Path, Side, SqlPart } from '../../core/pair/pair.js'
import { inputsOf } from '../bind/index.js'
import { unfollowedInputReason } from './reasons.js'

const constant = (value: boolean): HostValue => ({ kind: 'constant', value })

/** Undefined if it depends on the inputs. */
function truthOf(value: HostValue): boolean | undefined {
  return value.kind === 'undefined' ? false : value.kind === 'constant' ? Boolean(value.value) : undefined
}

/** The value for the calls in which these inputs are undefined, with the conditions that this settles worked out. */
function without(value: HostValue, absent: ReadonlySet<string>): HostValue {
  const inner = (operand: HostValue): HostValue => without(operand, absent)
  switch (value.kind) {
    case 'input':
      return absent.has(value.name) ? { kind: 'undefined' } : value
    case 'truthy':
    case 'not': {
      const operand = inner(value.operand)
      const truth = truthOf(operand)
      return truth === undefined ? { ...value, operand } : constant(truth === (value.kind === 'truthy'))
    }
    case 'isNull':
    case 'isUndefined':
      return inner(value.operand).kind === 'undefined' ? constant(value.kind === 'isUndefined') : value
    case 'all':
    case 'any': {
      const settles = value.kind === 'any'
      const operands = value.operands.map(inner).filter((operand) => truthOf(operand) !== !settles)
      if (operands.some((operand) => truthOf(operand) === settles)) return constant(settles)
      return operands.length === 0 ? constant(!settles) : { ...value, operands }
    }
    case 'conditional': {
      const when = inner(value.when)
      const truth = truthOf(when)
      if (truth !== undefined) return inner(truth ? value.then : value.otherwise)
      return { ...value, when, then: inner(value.then), otherwise: inner(value.otherwise) }
    }
    default:
      return value
  }
}

function sideWithout(side: Side, absent: ReadonlySet<string>): Side {
  const partWithout = (part: SqlPart): SqlPart => {
    if (typeof part === 'string' || part.kind !== 'guarded') return part
    const when = without(part.when, absent)
    return { ...part, when, parts: truthOf(when) === false ? ['true'] : part.parts.map(partWithout) }
  }
  const paths = side.paths.flatMap(({ outcome, ...path }): Path[] => {
    const when = without(path.when, absent)
    if (truthOf(when) === false) return []
    return [{ ...path, when, outcome: 'sql' in outcome ? { sql: outcome.sql.map(partWithout) } : outcome }]
  })
  return { ...side, paths }
}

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
