import { ifElse, isNull, isTrue, or, compare, project } from '../../../core/algebra/build.js'
import { at, range, zip } from '../../../core/algebra/lists.js'
import type { Expression, Relation } from '../../../core/algebra/operators.js'
import { columnsOf, freeColumns } from '../../../core/algebra/walk.js'
import { invalid, unsupported } from '../../../core/problem.js'
import type { Insert } from '../../syntax/ast.js'
import { ZERO } from '../../values/numbers.js'
import { opaque, type Operand } from '../../values/operand.js'
import { bind, freshLike, sliced, unionAll } from '../query/relations.js'
import type { LowerContext, NameScope } from '../scope.js'
import { operandsOf } from '../query/set-operations.js'
import { Substitution } from '../expressions/substitute.js'
import { scanOf, sourceOf } from '../query/tables.js'
import { resolveConflicts, type Resolved } from './conflict.js'
import { type Cause, WriteEffects } from './effects.js'
import { inInsertedOrder, pastTriggers, valuesOf, type Proposed } from './proposed.js'
import { asTableRows, defaultOf, positionOf, targetOf, withGenerated, type Values, type WriteTarget } from './rows.js'
import { lowerValuesRow } from './values-row.js'
import type { Written } from './written.js'

const MAKES_KEYS = /^(nextval|\w*(uuid|guid|ulid|nanoid|cuid)\w*)\(/i

function isKeyed({ table }: WriteTarget, position: number): boolean {
  const { id } = at(table.columns, position)
  return table.uniqueKeys.some(({ keys }) => keys.some((key) => freeColumns(key).has(id)))
}

/** Makes whole rows of the table from the values that an INSERT gives. */
class RowBuilder {
  /** By position: whether the engine fills the column with fresh values. */
  readonly fresh = new Map<number, boolean>()
  /** The positions that are fresh in some rows and given in others. */
  readonly mixed = new Set<number>()
  readonly positions: readonly number[]

  constructor(
    private readonly insert: Insert,
    private readonly target: WriteTarget,
    private readonly context: LowerContext,
  ) {
    const named = insert.columns.map((name) => positionOf(target, name, context))
    if (new Set(named).size < named.length) throw invalid('INSERT names a column twice')
    const skipsGenerated = context.rules.behaviour.unlistedColumns === 'notGenerated'
    const all = range(target.table.columns.length).filter(
      (position) => !skipsGenerated || target.definition.columns[position]?.generated === undefined,
    )
    this.positions = named.length > 0 ? named : all
  }

  /** `undefined` stands for DEFAULT. */
  build(given: readonly (Operand | undefined)[], row: number = 0): Expression[] {
    const { insert, positions, target, context } = this
    const mayBeShort =
      insert.columns.length === 0 && (given.length === 0 || context.rules.behaviour.unlistedColumns === 'leading')
    if (given.length > positions.length || (given.length < positions.length && !mayBeShort))
      throw invalid(`INSERT has ${positions.length} columns but ${given.length} values`)
    const valueAt = (position: number, rest: Values): Expression =>
      this.valueOf(position, given[positions.indexOf(position)], rest, row)
    const values = target.table.columns.map((_, position) => valueAt(position, []))
    const mayBeFresh = (position: number): boolean =>
      this.fresh.get(position) === true || at(target.table.columns, position).autoIncrement === true
    const rest = values.filter((_, position) => !mayBeFresh(position))
    return withGenerated(
      target,
      values.map((value, position) => (mayBeFresh(position) ? valueAt(position, rest) : value)),
    )
  }

  /** A fresh value is an unknown function of the `rest` of its row, so that each row has its own. */
  private valueOf(position: number, given: Operand | undefined, rest: Values, row: number): Expression {
    const { insert, target, context } = this
    const { name, type, nullable } = at(target.table.columns, position)
    const { generated, alwaysIdentity, autoIncrement } = at(target.definition.columns, position)
    if (given && (generated !== undefined || (alwaysIdentity && !insert.overridesIdentity)))
      throw invalid(`the column ${name} can only be given DEFAULT`)
    const { generatingValues, ignoreAdjusts, replaceFillsNulls } = context.rules.behaviour
    const generates = autoIncrement === true && generatingValues.length > 0
    const operand = given && !(generates && given.kind === 'null') ? given : defaultOf(target, position, context)
    const isFresh = operand.kind === 'fresh'
    // A fresh value is taken never to conflict, which holds only of what is made to be a key.
    if (isFresh && given && insert.conflict && isKeyed(target, position) && !MAKES_KEYS.test(operand.name))
      throw unsupported(`the volatile call ${operand.name} in a key of an upsert`)
    if (this.fresh.get(position) === !isFresh) this.mixed.add(position)
    this.fresh.set(position, isFresh || this.mixed.has(position))
    // The keys on a mixed column are enforced, so two rows that are otherwise equal must not get the same value.
    const place = this.mixed.has(position) ? ` in row ${row + 1}` : ''
    const freshValue = (source: string): Expression => ({
      kind: 'opaque',
      name: `${source} for ${target.table.name}.${name}${place}`,
      operands: rest,
      nulls: 'never',
      type,
    })
    if (operand.kind === 'fresh') return freshValue(operand.name)
    const value = context.rules.assign(operand, type)
    if (generates)
      return ifElse(
        isTrue(or(...generatingValues.map((asking) => (asking === null ? isNull(value) : compare('=', value, ZERO))))),
        freshValue('nextval'),
        value,
      )
    if (given && !nullable && replaceFillsNulls && insert.conflict?.action === 'replace')
      return this.withDefaultForNull(position, value)
    if (!ignoreAdjusts || insert.conflict?.action !== 'ignore') return value
    const adjusted = (cause: string): Expression =>
      opaque(`${name} adjusted for ${cause}`, cause === 'NULL' ? [] : [operand], type, 'never')
    const lenient = new Substitution((part) =>
      part.kind === 'fail' ? adjusted(part.cause) : 'relation' in part ? part : undefined,
    ).expression(value)
    return nullable ? lenient : ifElse(isNull(lenient), adjusted('NULL'), lenient)
  }

  private withDefaultForNull(position: number, value: Expression): Expression {
    const { target, context } = this
    const { name, type, default: text } = at(target.definition.columns, position)
    if (text === undefined || (value.kind === 'constant' && value.value !== null)) return value
    const fallback = defaultOf(target, position, context)
    const filler =
      fallback.kind === 'fresh'
        ? opaque(`${fallback.name} for ${target.table.name}.${name}`, [], type, 'never')
        : context.rules.assign(fallback, type)
    return ifElse(isNull(value), filler, value)
  }
}

/** The rows to insert, with all the table's columns. */
function proposedRows({ source }: Insert, target: WriteTarget, builder: RowBuilder, outer: NameScope): Proposed {
  const { table } = target
  const scope = { ...outer, context: { ...outer.context, inserting: true } }
  const { body } = source
  if (body.kind === 'values' && source.with.length === 0 && !source.limit) {
    const given = body.rows.map((row) => lowerValuesRow(row, builder.positions, target, scope))
    const build = (): Expression[][] => given.map((row, index) => builder.build(row, index))
    // The first pass finds the mixed columns.
    const first = build()
    const rows = builder.mixed.size > 0 ? build() : first
    return { relation: { kind: 'values', columns: freshLike(table.columns), rows }, directions: [], promised: true }
  }
  const query = scope.context.query(source, scope, 'open')
  const bindings = [
    ...zip(freshLike(table.columns), builder.build(operandsOf(query))).map(([column, expression]) => ({
      column,
      expression,
    })),
    ...query.order.map(({ expression }) => bind('sort key', expression)),
  ]
  const promised = query.order.length > 0 && !query.orderIsImplied && !query.orderIsInherited
  return { relation: project(sliced(query), bindings), directions: query.order, promised }
}

export function lowerInsert(insert: Insert, scope: NameScope): Written {
  const { context } = scope
  const target = targetOf(insert.table, context)
  const { table } = target
  const builder = new RowBuilder(insert, target, context)
  const proposed = proposedRows(insert, target, builder, scope)
  const freshColumns = [...builder.fresh].flatMap(([position, fresh]) =>
    fresh && !builder.mixed.has(position) ? [position] : [],
  )
  const partlyFreshColumns = [...builder.mixed]
  const effects = new WriteEffects(target, context.schema)
  const cause: Cause = { event: 'insert', onConflict: insert.failsOnConflict ? 'abort' : insert.conflict?.action }
  const again = (relation: Relation): Relation => asTableRows(table, relation, valuesOf(relation))
  const appended = (added: Relation): Resolved => ({
    contents: unionAll(scanOf(table), again(added)),
    written: added,
    added,
  })
  effects.fire(cause, proposed.relation, { next: valuesOf(proposed.relation) }, 'before')
  const { contents, written, added } = insert.conflict
    ? resolveConflicts(insert.conflict, { target, proposed, freshColumns, scope, effects, cause })
    : appended(pastTriggers(proposed.relation, effects, cause))
  effects.fire(cause, added, { next: valuesOf(added) }, 'after')

  const isSeveral = proposed.relation.kind !== 'values' || proposed.relation.rows.length > 1
  const orderShows =
    [...freshColumns, ...partlyFreshColumns].some((position) => at(table.columns, position).autoIncrement) ||
    effects.firedBy(cause).length > 0
  const numbered = orderShows && inInsertedOrder(proposed, effects, cause, insert.conflict && added)
  const rows = again(written)
  const source = sourceOf(table, columnsOf(rows), target.name, context)
  return {
    effects,
    contents,
    order: numbered ? { numbered, promised: isSeveral && proposed.promised } : undefined,
    rows,
    values: valuesOf(rows),
    names: { sources: [source], fields: source.fields },
    freshColumns,
    partlyFreshColumns,
  }
}
