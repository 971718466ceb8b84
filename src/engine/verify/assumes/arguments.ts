// Whether a pass may depend on an argument having the SQL type of what it meets. Each function is named after its caveat.
import type { Expression } from '../../../core/algebra/operators.js'
import { operandsOf } from '../../../core/algebra/walk.js'
import type { Input } from '../../../core/pair/pair.js'
import type { LoweredPair } from '../../bind/index.js'
import { type ComparedSides, keysWhere } from './sides.js'

/** The SQL type of the argument that the node is, if it is one that may be any value of this JavaScript type. */
function kindOfArgument(node: Expression, type: Input['type'], pair: LoweredPair): string | undefined {
  if (node.kind === 'cast') return kindOfArgument(node.operand, type, pair)
  if (node.kind !== 'parameter') return undefined
  const input = pair.source.inputs.find(({ name }) => name === node.name)
  return input?.type === type && !input.oneOf && !input.array ? node.type.kind : undefined
}

/** PostgreSQL rejects a fraction for an integer, so there it is no assumption. */
export function wholeNumbers(sides: ComparedSides, pair: LoweredPair): boolean {
  if (pair.host.args.behaviour.infersParameterTypes) return false
  const dependsOnFraction = (node: Expression): boolean =>
    (node.kind === 'call' || (node.kind === 'compare' && node.operator !== '=' && node.operator !== '<>')) &&
    operandsOf(node).some((operand) => kindOfArgument(operand, 'number', pair) === 'integer')
  return sides.differIn(keysWhere(dependsOnFraction))
}

export function printedArguments(sides: ComparedSides, pair: LoweredPair): boolean {
  const isPrinted = (node: Expression): boolean =>
    node.kind === 'cast' &&
    node.type.kind === 'text' &&
    !['text', 'enum'].includes(kindOfArgument(node, 'string', pair) ?? 'text')
  return sides.differIn(keysWhere(isPrinted))
}
