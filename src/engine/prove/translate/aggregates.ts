// GROUP BY and aggregate calls in the normal form.
import { conjunctsOf } from '../../../core/algebra/build.js'
import { at, zip } from '../../../core/algebra/lists.js'
import type { AggregateCall, Expression, RelationOf } from '../../../core/algebra/operators.js'
import { hasSpellings, isNumberType, type SqlType } from '../../../core/algebra/type.js'
import { expressionsOf, expressionsOfOrder, operandsOf } from '../../../core/algebra/walk.js'
import { typeKey } from '../../../core/algebra/type-compatibility.js'
import {
  allSame,
  asPart,
  copy,
  mapBlocks,
  restrict,
  tidy,
  Unprovable,
  type NormalBag,
  type Block,
  type BagPart,
} from '../form/bag.js'
import { exists, existsWhere, nest, onlyOutput } from '../form/nested.js'
import {
  and,
  asType,
  call as primitive,
  caseOf,
  constant,
  freshVariable,
  holds,
  isNull,
  not,
  orNull,
  reads,
  substituter,
  TRUE,
  variable,
} from '../form/scalar.js'
import { ASCENDING, originOf, precedes, type Direction } from '../form/ties.js'
import { determines } from '../logic/dependence.js'
import { binder, evaluator, riskOver, withTieRank, type TranslateContext, type Translated } from './context.js'
import { count, plainTotal, sumOf, total } from './totals.js'

/** Over fewer tables, two aggregates are cheap to compare as they are, and a filter that is kept can help. */
const LEAST_TABLES = 3

function reduce(reducer: 'min' | 'max' | 'some', blocks: readonly Block[], type: SqlType): Expression {
  const values = blocks.map((block) => ({ ...block, identity: [], outputs: [asType(onlyOutput(block), type)] }))
  const isPlain = values.every(({ rows }) => rows.length === 0) && (values.length <= 1 || reducer === 'some')
  if (!isPlain) return orNull(exists(values), nest(reducer, values, type))
  return caseOf(
    values.map((block) => ({ when: block.condition, then: onlyOutput(block) })),
    constant(null, type),
    type,
  )
}

/** The first output of blocks that have at most one row between them, and NULL when they have none. */
export function onlyValue(blocks: readonly Block[], type: SqlType): Expression {
  return reduce('some', blocks, type)
}

/** The rows that no other precedes. The sort keys are the last outputs. */
export function firstRows(part: BagPart, directions: readonly Direction[]): BagPart {
  const keysOf = ({ outputs }: Block): readonly Expression[] => outputs.slice(outputs.length - directions.length)
  return part.map((block) =>
    restrict(block, not(existsWhere(part.map(copy), (other) => precedes(directions, keysOf(other), keysOf(block))))),
  )
}

/** The call's value over `members`, whose outputs are its operands and then its sort keys. */
function reduceMembers(context: TranslateContext, call: AggregateCall, members: NormalBag, type: SqlType): Expression {
  const { name, order } = call
  if (name === 'count') return sumOf(members.map(count))
  if (name === 'sum') {
    const totals = members.map((part) => (context.splitsSums ? total(context.refutes, part) : plainTotal(part)))
    // A total is a plain number. The sum of intervals gets its type back from an addition.
    return orNull(
      exists(members.flat()),
      isNumberType(type) ? sumOf(totals) : primitive('add', [sumOf(totals), sumOf([])], type),
    )
  }
  if (name === 'min' || name === 'max') return reduce(name, members.flat(), type)
  const part = asPart(members)
  const purpose = name === 'any' ? `any ${part.map(onlyOutput).map(originOf).join()}` : JSON.stringify(name)
  const isBag = typeof name === 'object' && order.length === 0
  const sorted = isBag ? { part, keyCount: 0 } : withTieRank(context, part, purpose, order.length)
  const keys = order.slice(0, sorted.keyCount)
  if (name === 'any') return onlyValue(firstRows(sorted.part, [...keys, ASCENDING]), type)
  const shapes = [...call.operands, ...expressionsOfOrder(keys)].map((operand) => typeKey(operand.type))
  const directions = keys.map(({ descending, nullsFirst }) => [descending, nullsFirst])
  const value = nest({ fold: JSON.stringify([name, isBag, shapes, directions, typeKey(type)]) }, sorted.part, type)
  return name === 'list' ? orNull(exists(part), value) : value
}

/** The call's value over the rows of the input. */
export function aggregateValue(
  context: TranslateContext,
  call: AggregateCall,
  input: Pick<Translated, 'columns' | 'bag'>,
  type: SqlType,
): Expression {
  const skipsNulls = call.name === 'count' || call.name === 'sum' || call.name === 'min' || call.name === 'max'
  const members = mapBlocks(input.bag, (block) => {
    const evaluate = evaluator(context, input.columns, block)
    const operands = call.operands.map(evaluate)
    const wanted = restrict(
      block,
      call.filter ? holds(evaluate(call.filter)) : TRUE,
      ...(skipsNulls ? operands : []).map((operand) => not(isNull(operand))),
    )
    const outputs = skipsNulls ? operands : [...operands, ...expressionsOfOrder(call.order).map(evaluate)]
    return { ...wanted, identity: call.distinct ? outputs : block.identity, outputs }
  })
  if (call.distinct) requireSortedByOperands(members, call)
  return asType(reduceMembers(context, call, call.distinct ? tidy([members.flat()]) : members, type), type)
}

/**
 * Gives up on DISTINCT with a sort key that is not an operand, since the key's value then comes from a row of the
 * engine's choice.
 */
function requireSortedByOperands(members: NormalBag, { operands }: AggregateCall): void {
  if (!members.flat().every(({ outputs }) => outputs.every((output) => outputs.indexOf(output) < operands.length)))
    throw new Unprovable()
}

/**
 * The block without the conjuncts that read its rows only through these values. The rows that agree on the values with a
 * row of the block stay the same, so an aggregate over them is one term whether such a filter comes before it or after.
 */
function withoutTestsOf(values: readonly Expression[], block: Block): Block {
  const ids = new Set(block.rows.map(({ id }) => id))
  const exact = values.filter(({ type }) => !hasSpellings(type))
  const isTest = (conjunct: Expression): boolean => {
    const below = new Set([conjunct])
    for (const scalar of below)
      if (!exact.includes(scalar)) for (const operand of operandsOf(scalar)) below.add(operand)
    return reads(conjunct, ids) && !block.rows.some(({ value }) => below.has(value))
  }
  return { ...block, condition: and(...conjunctsOf(block.condition).filter((conjunct) => !isTest(conjunct))) }
}

/** The groups of a GROUP BY. Each row of the input stands for its group, with the grouping keys as its identity. */
function groups(context: TranslateContext, { keys, calls }: RelationOf<'aggregate'>, input: Translated): NormalBag {
  const { columns } = input
  const keysOf = (block: Block): Expression[] => {
    const evaluate = evaluator(context, columns, block)
    return keys.map(({ column, expression }) => asType(evaluate(expression), column.type))
  }
  const whole = asPart(input.bag)
  if (
    calls.every(({ call }) => hasPlainValueOnOneRow(call)) &&
    determines(context.refutes, whole, keysOf, ({ identity }) => identity)
  ) {
    const alone: Block = { rows: [], condition: TRUE, identity: [], outputs: columns.map(variable) }
    const values = calls.map(({ call, column }) =>
      call.name === 'any'
        ? anyOfOne(context, call)
        : aggregateValue(context, call, { columns, bag: [[alone]] }, column.type),
    )
    return mapBlocks(input.bag, (block) => ({
      ...block,
      outputs: [...keysOf(block), ...values.map(binder(columns, block))],
    }))
  }

  const shared = keys.map(({ column }) => freshVariable(column.type))
  const group = mapBlocks(input.bag, (block) =>
    restrict(
      whole.length === 1 && block.rows.length >= LEAST_TABLES ? withoutTestsOf(keysOf(block), block) : block,
      allSame(
        keysOf(block),
        shared.map(({ value }) => value),
      ),
    ),
  )
  const values = calls.map(({ call, column }) => {
    const operandOf = (block: Block): Expression[] => call.operands.map(evaluator(context, columns, block))
    const isPick = call.name === 'any' || ((call.name === 'min' || call.name === 'max') && hasSpellings(column.type))
    const isFixed = isPick && !call.filter && determines(context.refutes, whole, keysOf, operandOf, true)
    return isFixed ? anyOfOne(context, call) : aggregateValue(context, call, { columns, bag: group }, column.type)
  })
  return tidy([
    whole.map((block) => {
      const identity = keysOf(block)
      const [bind, fill] = [
        binder(columns, block),
        substituter(new Map(zip(shared, identity).map(([{ id }, key]) => [id, key]))),
      ]
      return { ...block, identity, outputs: [...identity, ...values.map((value) => fill(bind(value)))] }
    }),
  ])
}

function hasPlainValueOnOneRow({ name }: AggregateCall): boolean {
  return name === 'count' || name === 'sum' || name === 'min' || name === 'max' || name === 'any'
}

/** The value of `any`, MIN or MAX when the operand is the same on every row of the group. */
function anyOfOne(context: TranslateContext, { operands, filter }: AggregateCall): Expression {
  return orNull(filter ? holds(context.scalar(filter).value) : TRUE, context.scalar(at(operands, 0)).value)
}

export function translateAggregate(
  context: TranslateContext,
  relation: RelationOf<'aggregate'>,
): Omit<Translated, 'columns'> {
  const input = context.relation(relation.input)
  const risk = riskOver(context, input, expressionsOf(relation))
  if (relation.keys.length > 0) return { bag: groups(context, relation, input), risk }
  const outputs = relation.calls.map(({ call, column }) => aggregateValue(context, call, input, column.type))
  return { bag: [[{ rows: [], condition: TRUE, identity: [], outputs }]], risk }
}
