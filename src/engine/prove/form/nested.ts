// Subqueries and aggregates in the normal form. Each becomes a "nested term": an uninterpreted function of the outer
// values that it reads. Its definition is kept aside, and `open` returns it.
import { conjunctsOf, freshColumn } from '../../../core/algebra/build.js'
import { at, zip } from '../../../core/algebra/lists.js'
import type { Column, Expression } from '../../../core/algebra/operators.js'
import { BOOLEAN, hasSpellings, type SqlType } from '../../../core/algebra/type.js'
import { typeKey, sameType } from '../../../core/algebra/type-compatibility.js'
import {
  allSame,
  copy,
  mapScalars,
  product,
  restrict,
  ROW_TYPE,
  scalarsOf,
  type NormalBag,
  type Block,
  type BagPart,
} from './bag.js'
import {
  and,
  asType,
  TRUE,
  FALSE,
  idOf,
  not,
  or,
  reads,
  rewriter,
  substituter,
  unknown,
  unknownsIn,
  variable,
  variablesOf,
} from './scalar.js'

/**
 * What a nested term computes from the rows of its part.
 * - `exists`: whether there is one.
 * - `total`: the sum of the only output, which is never NULL, and 0 over no rows.
 * - `min`, `max`, `some`: the least, the greatest or any value of the only output. Unspecified over no rows.
 * - `fold`: some function of the bag of outputs, the same for the same name.
 */
export type Reducer = 'exists' | 'total' | 'min' | 'max' | 'some' | { readonly fold: string }

export interface Definition {
  readonly name: string
  readonly reducer: Reducer
  readonly parameters: readonly Column[]
  readonly part: BagPart
}

const byShape = new Map<string, Definition>()
const byName = new Map<string, Definition>()
/** Definitions share their variables by position, so that equal subqueries get one definition. */
const slots = new Map<string, Column>()

export function forgetDefinitions(): void {
  byShape.clear()
  byName.clear()
}

export function slot(role: string, position: number, type: SqlType): Column {
  const key = `${role}${position}${typeKey(type)}`
  let column = slots.get(key)
  if (!column) slots.set(key, (column = freshColumn(role, type)))
  return column
}

export function define(reducer: Reducer, parameters: readonly Column[], part: BagPart): Definition {
  const blocks = part.map((block) => [
    block.rows.map(({ table }) => table.name),
    block.identity.length,
    scalarsOf(block).map(idOf),
  ])
  const shape = JSON.stringify([reducer, parameters.map(({ id }) => id), blocks])
  let definition = byShape.get(shape)
  if (!definition) {
    definition = { name: `#nested${byShape.size}`, reducer, parameters, part }
    byShape.set(shape, definition)
    byName.set(definition.name, definition)
  }
  return definition
}

/** The nested term that applies the reducer to the part's rows. Equal subqueries get the same function. */
export function nest(reducer: Reducer, part: BagPart, type: SqlType): Expression {
  const outer = new Map<Expression, Column>()
  const closed = part.map((block) => {
    const rows = block.rows.map(({ table }, position) => {
      const column = slot('row', position, ROW_TYPE)
      return { id: column.id, value: variable(column), table }
    })
    const bound = new Map(zip(block.rows, rows).map(([{ id }, { value }]) => [id, value]))
    const close = rewriter((scalar) => {
      if (variablesOf(scalar).size === 0) return scalar
      if (reads(scalar, bound)) return scalar.kind === 'column' ? bound.get(scalar.column.id) : undefined
      const parameter = outer.get(scalar) ?? slot('parameter', outer.size, scalar.type)
      outer.set(scalar, parameter)
      return variable(parameter)
    })
    return { ...mapScalars(block, close), rows }
  })
  const { name } = define(reducer, [...outer.values()], closed)
  return unknown(name, [...outer.keys()], type, reducer === 'some' || typeof reducer === 'object' ? 'unknown' : 'never')
}

export function definitionOf(scalar: Expression): Definition | undefined {
  return scalar.kind === 'opaque' ? byName.get(scalar.name) : undefined
}

/** The part that a nested term reduces, over new row variables. */
export function open(scalar: Expression): BagPart {
  const definition = definitionOf(scalar)
  if (!definition || scalar.kind !== 'opaque') throw new RangeError('only a nested term can be opened')
  const fill = substituter(new Map(zip(definition.parameters, scalar.operands).map(([{ id }, value]) => [id, value])))
  return definition.part.map((block) => mapScalars(copy(block), fill))
}

/** The two sides of the conjunct, if it is an equation that makes them interchangeable. Otherwise nothing. */
export function sidesOf(conjunct: Expression): Expression[] {
  const equation = conjunct.kind === 'same' && conjunct.right === TRUE ? conjunct.left : conjunct
  if (equation.kind !== 'same' && (equation.kind !== 'compare' || equation.operator !== '=')) return []
  if (hasSpellings(equation.left.type)) return []
  const sides = [equation.left, equation.right].map((side) =>
    side.kind === 'cast' && side.type.kind === 'text' && !side.type.padded && side.operand.type.kind === 'text'
      ? side.operand
      : side,
  )
  const [a, b] = [at(sides, 0).type, at(sides, 1).type]
  return sameType(a, b) || (a.kind === b.kind && (a.kind === 'integer' || a.kind === 'text')) ? sides : []
}

/**
 * Given `inner = outer` among the conjuncts, rewrites nested terms to read `outer`. They then no longer depend on the
 * rows, and can move out of the `exists`.
 */
function withOuterValues(conjuncts: readonly Expression[], ids: ReadonlySet<number>): readonly Expression[] {
  const isNested = (conjunct: Expression): boolean => containsNested([conjunct], () => true)
  const values = new Map<Expression, Expression>()
  for (const sides of conjuncts.filter((conjunct) => !isNested(conjunct)).map(sidesOf)) {
    const [inner, outer] = [sides.find((side) => reads(side, ids)), sides.find((side) => !reads(side, ids))]
    if (inner && outer) values.set(inner, asType(outer, inner.type))
  }
  if (values.size === 0) return conjuncts
  const inArguments = rewriter((scalar) => (reads(scalar, ids) ? values.get(scalar) : scalar))
  const rewrite = rewriter((scalar) => (!reads(scalar, ids) ? scalar : definitionOf(scalar) && inArguments(scalar)))
  return conjunctsOf(and(...conjuncts.map(rewrite)))
}

function blockExists({ rows, condition }: Block): Expression {
  const ids = new Set(rows.map(({ id }) => id))
  if (!reads(condition, ids)) return condition
  const conjuncts = withOuterValues(conjunctsOf(condition), ids)
  const inner = and(...conjuncts.filter((conjunct) => reads(conjunct, ids)))
  const used = rows.filter(({ id }) => variablesOf(inner).has(id))
  const found =
    used.length === 0 ? inner : nest('exists', [{ rows: used, condition: inner, identity: [], outputs: [] }], BOOLEAN)
  return and(found, ...conjuncts.filter((conjunct) => !reads(conjunct, ids)))
}

/**
 * The condition that any block yields a row. Conjuncts that do not read the rows, or that all blocks share, are moved
 * outside.
 */
export function exists(blocks: readonly Block[]): Expression {
  const options = blocks
    .map(blockExists)
    .filter((option) => option !== FALSE)
    .map(conjunctsOf)
  const shared = options[0]?.filter((conjunct) => options.every((option) => option.includes(conjunct))) ?? []
  return and(...shared, or(...options.map((option) => and(...option.filter((conjunct) => !shared.includes(conjunct))))))
}

/** Whether the blocks yield a row on which the condition for that block holds. */
export function existsWhere(blocks: readonly Block[], conditionFor: (block: Block) => Expression): Expression {
  return exists(blocks.map((block) => restrict(block, conditionFor(block))))
}

/** Whether the bag has two rows or more. */
export function several(bag: NormalBag): Expression {
  const within = bag.flatMap((part) =>
    part.flatMap((first, index) =>
      part
        .slice(index)
        .map(copy)
        .map((second) => restrict(product(first, second), not(allSame(first.identity, second.identity)))),
    ),
  )
  const across = bag.map((part, index) => (index === 0 ? FALSE : and(exists(part), exists(bag.slice(0, index).flat()))))
  return or(exists(within), ...across)
}

/** Whether a nested term with a reducer that passes the test is among the scalars, outside any definition. */
export function containsNested(scalars: readonly Expression[], test: (reducer: Reducer) => boolean): boolean {
  return unknownsIn(scalars).some((term) => {
    const definition = definitionOf(term)
    return definition !== undefined && test(definition.reducer)
  })
}

export function onlyOutput(block: Block): Expression {
  return at(block.outputs, 0)
}
