// A side for only those calls that leave some optional inputs out.
import type { HostValue, Path, Side, SqlPart } from './pair.js'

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
      const [first = constant(!settles), second] = operands
      const isBoolean = ['constant', 'truthy', 'not', 'isNull', 'isUndefined', 'all', 'any'].includes(first.kind)
      return !second && isBoolean ? first : { ...value, operands }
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

export function sideWithout(side: Side, absent: ReadonlySet<string>): Side {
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
