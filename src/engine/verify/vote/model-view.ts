// What the model says of `before` on given data, as far as judging an engine's result needs it.
import { at } from '../../../core/algebra/lists.js'
import type { Statement } from '../../../core/algebra/statement.js'
import { exactValueKey, type SqlType, type SqlValue } from '../../../core/algebra/type.js'
import { nodesOfStatement } from '../../../core/algebra/walk.js'
import { returned, valueOfCell } from '../../encode/index.js'
import { datumToValue } from '../../replay/index.js'
import type { PairEncoding, Scenario } from '../../search/index.js'
import * as smt from '../../smt/index.js'
import type { EngineRows } from '../refute/observation.js'

/** The kinds of value that the model holds exactly as the engine prints them. */
const EXACT_KINDS: readonly SqlType['kind'][] = ['boolean', 'integer', 'text', 'date', 'uuid']

/** Whether the model's result rests on an unknown function or on made-up rows. */
export function isApproximated(statement: Statement): boolean {
  const { relations, expressions } = nodesOfStatement(statement)
  return (
    [...expressions].some(
      (node) =>
        node.kind === 'opaque' ||
        (node.kind === 'cast' &&
          node.operand.type.kind !== node.type.kind &&
          ['text', 'json', 'other'].includes(node.operand.type.kind)),
    ) ||
    [...relations].some((node) => node.kind === 'scan' && node.table.standIn) ||
    hasUnseenChoices(statement)
  )
}

/** An aggregate whose result may depend on the order of its rows, though the model gives it one value. */
function hasUnseenChoices(statement: Statement): boolean {
  const relations = [...nodesOfStatement(statement).relations]
  const calls = relations.flatMap((node) => {
    if (node.kind === 'aggregate') return node.calls.map(({ call }) => call)
    return node.kind === 'window'
      ? node.calls.flatMap(({ call }) => (call.kind === 'aggregate' ? [call.call] : []))
      : []
  })
  if (
    calls.some(
      ({ name, operands }) => typeof name === 'object' || (name === 'sum' && operands[0]?.type.kind === 'float'),
    )
  )
    return true
  // The model does not know which rows a function such as `unnest` returns, nor therefore which of them are tied.
  const picksRows =
    Boolean(statement.query?.order.length) ||
    statement.query?.slice !== undefined ||
    relations.some(({ kind }) => kind === 'limit' || kind === 'window') ||
    calls.some(({ name }) => name === 'any' || name === 'list' || name === 'join')
  return picksRows && relations.some((node) => node.kind === 'scan' && node.table.standIn)
}

/** What `before` may leave to the engine on the data: nothing, only the order of its result, or its rows too. */
export function openChoices({ before }: Scenario, encoding: PairEncoding): 'none' | 'order' | 'rows' {
  const { listing } = encoding.outcomes.before
  if (encoding.before.choices.length > 0 || hasUnseenChoices(before)) return 'rows'
  if (listing && (listing.query.order.length > 0 || listing.query.slice)) listing.positions()
  return encoding.before.choices.length === 0 ? 'none' : listing?.query.slice ? 'rows' : 'order'
}

/** How many rows the model expects `before` to return or to write, counting those that it is not sure of. */
export function expectedRows(encoding: PairEncoding): number {
  const { listing, writes } = encoding.outcomes.before
  const rows = listing?.rows ?? [...writes.values()].flatMap(({ contents }) => contents)
  return rows.filter(({ present }) => present !== smt.FALSE).length
}

/** Whether the model has one certain result for `before`, and the engine returned other rows. */
export function contradictsModel(scenario: Scenario, encoding: PairEncoding, { rows, columns }: EngineRows): boolean {
  const { listing, writes } = encoding.outcomes.before
  const own = scenario.runs[0].statement.query
  if (
    !listing ||
    !own ||
    writes.size > 0 ||
    isApproximated(scenario.before) ||
    openChoices(scenario, encoding) === 'rows'
  )
    return false
  if (own.outputs.length !== columns.length) return false
  const expected = returned(listing).filter(({ present }) => present !== smt.FALSE)
  const values = expected.map(({ cells }) => cells.map(valueOfCell))
  if (expected.some(({ present }) => present !== smt.TRUE) || values.flat().includes(undefined)) return false
  const compared = own.outputs.flatMap((column, position) => {
    const index = listing.query.outputs.findIndex(({ id }) => id === column.id)
    return index < 0 ? [] : [{ index, position, type: column.type }]
  })
  const key = (value: SqlValue | null | undefined, { kind }: SqlType): string =>
    value === null ? 'null' : EXACT_KINDS.includes(kind) ? exactValueKey(value ?? null) : 'value'
  const modelled = values.map((row) => compared.map(({ index, type }) => key(row[index], type)).join())
  const real = rows.map((row) =>
    compared.map(({ position, type }) => key(datumToValue(at(row, position), type), type)).join(),
  )
  return modelled.sort().join('\n') !== real.sort().join('\n')
}
