// A pass assumes that arithmetic does not overflow. That is no excuse where `after` does in a smaller type what
// `before` does in a larger one, so there the overflow is spelled out.
import { zip } from '../../core/algebra/lists.js'
import type { Expression } from '../../core/algebra/operators.js'
import type { Statement } from '../../core/algebra/statement.js'
import { DECIMAL, isNumberType } from '../../core/algebra/type.js'
import { columnsOf, inputsOf, nodesOfStatement, operandsOf } from '../../core/algebra/walk.js'
import { withinRange } from '../values/numbers.js'
import { Substitution } from './expressions/substitute.js'

/** An arithmetic operation, or a cast to a smaller type. */
interface Step {
  readonly expression: Expression
  readonly name: string
  readonly bits: number
  /** The stored columns and the arguments that its value is computed from. A count has none. */
  readonly sources: readonly string[]
}

const GROWING = ['add', 'subtract', 'multiply']

function bitsOf({ type }: Expression): number {
  return type.kind === 'integer' ? type.bits : Infinity
}

function stepName(expression: Expression): string | undefined {
  if (!isNumberType(expression.type) || !operandsOf(expression).every(({ type }) => isNumberType(type)))
    return undefined
  if (expression.kind === 'call' && GROWING.includes(expression.name)) return expression.name
  const converts = expression.kind === 'cast' || (expression.kind === 'call' && expression.name.startsWith('round'))
  return converts &&
    operandsOf(expression).some((operand) => operand.kind !== 'constant' && bitsOf(operand) > bitsOf(expression))
    ? 'cast'
    : undefined
}

function stepsOf(statement: Statement): Step[] {
  const { relations, expressions } = nodesOfStatement(statement)
  const definitions = new Map<number, (Expression | number | string)[]>()
  const define = (id: number, ...origins: (Expression | number | string)[]): void => {
    definitions.set(id, [...(definitions.get(id) ?? []), ...origins])
  }
  for (const node of relations) {
    if (node.kind === 'scan') for (const { id, name } of node.columns) define(id, `${node.table.name}.${name}`)
    if (node.kind === 'project' || node.kind === 'aggregate')
      for (const { column, expression } of node.kind === 'project' ? node.bindings : node.keys)
        define(column.id, expression)
    if (node.kind === 'aggregate')
      for (const { column, call } of node.calls) if (call.name !== 'count') define(column.id, ...call.operands)
    if (node.kind === 'window')
      for (const { column, call } of node.calls)
        if (call.kind === 'aggregate' && call.call.name !== 'count') define(column.id, ...call.call.operands)
    if (node.kind === 'set')
      for (const [own, given] of inputsOf(node).flatMap((input) => zip(node.columns, columnsOf(input))))
        define(own.id, given.id)
  }
  const originsOf = (node: Expression | number): readonly (Expression | number | string)[] => {
    if (typeof node === 'number') return definitions.get(node) ?? []
    if (!isNumberType(node.type) || node.kind === 'opaque') return []
    if (node.kind === 'column') return [node.column.id]
    if (node.kind === 'parameter') return [node.name]
    return node.kind === 'scalar' ? columnsOf(node.relation).map(({ id }) => id) : operandsOf(node)
  }
  return [...expressions].flatMap((expression) => {
    const name = stepName(expression)
    if (name === undefined) return []
    const reached = new Set<Expression | number | string>([expression])
    for (const node of reached) if (typeof node !== 'string') for (const origin of originsOf(node)) reached.add(origin)
    const sources = [...reached].filter((node) => typeof node === 'string').sort()
    return sources.length > 0 ? [{ expression, name, bits: bitsOf(expression), sources }] : []
  })
}

function isNarrowed({ name, bits, sources }: Step, earlier: readonly Step[]): boolean {
  const related = earlier.filter((step) => step.sources.some((source) => sources.includes(source)))
  if (related.some((step) => step.name === name && step.bits <= bits)) return false
  if (name === 'cast') return bits < 64
  return related.some((step) => step.name === name && step.sources.join() === sources.join())
}

/** `after`, failing wherever a step that it has narrowed goes out of range. */
export function withNarrowedOverflow(before: Statement, after: Statement): Statement {
  const steps = stepsOf(after).filter(({ bits }) => bits < Infinity)
  const earlier = steps.length > 0 ? stepsOf(before) : []
  const narrowed = new Set(steps.filter((step) => isNarrowed(step, earlier)).map(({ expression }) => expression))
  if (narrowed.size === 0) return after
  const checked = new Substitution((part) => (narrowed.has(part) ? withinRange(part, DECIMAL, part.type) : undefined))
  const { query, writes } = after
  return {
    query: query && { ...query, relation: checked.relation(query.relation), order: checked.order(query.order) },
    writes: writes.map((write) => ({
      ...write,
      contents: checked.relation(write.contents),
      touched: write.touched && checked.relation(write.touched),
      order: write.order && { ...write.order, numbered: checked.relation(write.order.numbered) },
    })),
  }
}
