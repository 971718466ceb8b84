import { reference } from '../../../core/algebra/build.js'
import { isUniqueOn } from '../../../core/algebra/dependencies.js'
import { at, range } from '../../../core/algebra/lists.js'
import type { Relation, RelationOf } from '../../../core/algebra/operators.js'
import { withConditionsInJoins } from '../../../core/algebra/reshape.js'
import { elementParameter, lengthParameter } from '../../../core/algebra/statement.js'
import { INTEGER } from '../../../core/algebra/type.js'
import * as smt from '../../smt/index.js'
import { FALSE, TRUE } from '../../smt/index.js'
import { encodeAggregate } from './aggregate.js'
import { type EncodedBag, type EncodeContext, originOf, type RowScope, scopesOf } from '../context.js'
import { deduplicated } from './grouping.js'
import { encodeJoin } from './join.js'
import { bagOf, filtered, withCells } from './rows.js'
import { encodeSet, usingAllCells } from './set-operation.js'
import { encodeLimit } from './slice.js'
import { encodeWindow } from './window.js'

function livePositions(context: EncodeContext, relation: RelationOf<'scan' | 'values'>): number[] {
  const { positions } = context.layout(relation)
  return relation.columns.flatMap(({ id }, position) => (positions.has(id) ? [position] : []))
}

function encodeScan(context: EncodeContext, scan: RelationOf<'scan'>): EncodedBag {
  const positions = livePositions(context, scan)
  const rows = context.state.rows(scan.table).map(({ present, cells }, index) => ({
    present,
    cells: positions.map((position) => {
      const cell = cells[position]
      if (!cell) throw new Error(`${scan.table.name} has no value for ${at(scan.columns, position).name}`)
      return cell
    }),
    raisesError: FALSE,
    origin: originOf(scan.table.name, index),
  }))
  return bagOf(rows)
}

function encodeValues(context: EncodeContext, values: RelationOf<'values'>, outer: RowScope | undefined): EncodedBag {
  const positions = livePositions(context, values)
  const rows = values.rows.map((row, index) => ({
    present: TRUE,
    cells: positions.map((position) => context.expression(at(row, position), outer)),
    raisesError: FALSE,
    origin: index,
  }))
  return bagOf(rows)
}

function encodeElements(context: EncodeContext, elements: RelationOf<'elements'>): EncodedBag {
  const { state } = context
  const length = state.parameter(lengthParameter(elements.parameter), INTEGER).value
  const rows = range(state.arrayCapacity).map((index) => ({
    present: smt.less(smt.constant(index), length),
    cells: context
      .layout(elements)
      .columns.map(({ type }) => state.parameter(elementParameter(elements.parameter, index), type)),
    raisesError: FALSE,
    origin: originOf(elements.parameter, index),
  }))
  return bagOf(rows)
}

/** Every operator but the two of recursion, which need the encoder's own state. */
export function encodeRelation(
  context: EncodeContext,
  relation: Exclude<Relation, RelationOf<'recursive' | 'lastRound'>>,
  outer: RowScope | undefined,
): EncodedBag {
  switch (relation.kind) {
    case 'scan':
      return encodeScan(context, relation)
    case 'values':
      return encodeValues(context, relation, outer)
    case 'elements':
      return encodeElements(context, relation)
    case 'filter': {
      const reshaped = withConditionsInJoins(relation)
      if (reshaped.kind !== 'filter') return context.relation(reshaped, outer)
      const input = context.relation(reshaped.input, outer)
      const scopes = scopesOf(context.layout(reshaped.input), input.rows, outer)
      return filtered(
        input,
        scopes.map((scope) => context.expression(reshaped.condition, scope)),
      )
    }
    case 'project': {
      const { rows, mayFail } = context.relation(relation.input, outer)
      const [layout, { positions }] = [context.layout(relation.input), context.layout(relation)]
      const bindings = relation.bindings.filter(({ column }) => positions.has(column.id))
      const projected = rows.map((row) => {
        const scope = { layout, cells: row.cells, outer }
        return withCells(
          row,
          bindings.map(({ expression }) => context.expression(expression, scope)),
        )
      })
      return { rows: projected, mayFail }
    }
    case 'distinct': {
      const input = usingAllCells(context.relation(relation.input, outer))
      const { columns } = context.layout(relation)
      return isUniqueOn(relation.input, columns.map(reference))
        ? input
        : bagOf(deduplicated(context, input.rows, columns), input.mayFail)
    }
    case 'join':
      return encodeJoin(context, relation, outer)
    case 'set':
      return encodeSet(context, relation, outer)
    case 'aggregate':
      return encodeAggregate(context, relation, outer)
    case 'window':
      return encodeWindow(context, relation, outer)
    case 'limit':
      return encodeLimit(context, relation, outer)
  }
}
