import { and, ONE_ROW, reference, TRUE } from '../../../core/algebra/build.js'
import { zip } from '../../../core/algebra/lists.js'
import type { Expression, Relation } from '../../../core/algebra/operators.js'
import { columnsOf, outerColumns } from '../../../core/algebra/walk.js'
import { invalid, unsupported } from '../../../core/problem.js'
import type { Alias, FromItem, JoinSyntax } from '../../syntax/ast.js'
import { catalogKey } from '../../catalog.js'
import { within } from '../../syntax/position.js'
import { comparison } from '../../values/comparison.js'
import { coalesce } from '../../values/conditionals.js'
import { mayBe, named } from '../names.js'
import { bind, extend, fieldsOf, orderHandedOn, sliced } from './relations.js'
import {
  fold,
  innerScope,
  sameName,
  type LowerContext,
  type NamedField,
  type From,
  type Names,
  type NameScope,
  type FromSource,
} from '../scope.js'
import { lowerTableFunction } from './table-functions.js'
import { lowerTableName, sourceOf } from './tables.js'

const NO_NAMES: Names = { sources: [], fields: [] }

export function lowerFrom(item: FromItem | undefined, outer: NameScope): From {
  const dual = item?.kind === 'table' && item.parts.join().toLowerCase() === outer.context.rules.behaviour.dummyTable
  return item && !dual ? lowerItem(item, outer, NO_NAMES) : { ...NO_NAMES, relation: ONE_ROW, order: [] }
}

/** `before` is what stands to the item's left, which LATERAL lets it see. */
function lowerItem(item: FromItem, outer: NameScope, before: Names): From {
  const { context } = outer
  return within(context.parsed.sql, item.at, () => {
    if (item.kind === 'join') {
      const joined = lowerJoin(item, outer, before)
      return item.alias ? single(joined.relation, { fields: joined.fields }, item.alias, context) : joined
    }
    if (item.kind === 'derived') {
      const query = context.query(item.query, item.lateral ? innerScope(outer, before) : outer)
      return {
        ...single(sliced(query), { fields: fieldsOf(query.outputs) }, item.alias, context),
        order: orderHandedOn(query, context),
      }
    }
    if (item.kind === 'function') {
      const relation = lowerTableFunction(item.call, item.ordinality, innerScope(outer, before))
      const alias = item.alias ?? { name: item.call.name, columns: [] }
      const fields = fieldsOf(columnsOf(relation))
      const scalar = fields.length === (item.ordinality ? 2 : 1)
      // A lone column is named after the table, unless the function has named it.
      const names = scalar && fields[0]?.name !== 'value' && alias.columns.length === 0 ? [alias.name] : alias.columns
      return single(relation, { fields, scalar }, { ...alias, columns: names }, context)
    }
    const found = lowerTableName(item, outer)
    const alias = item.alias ?? { name: item.parts.at(-1) ?? '', columns: [] }
    const key = item.alias ? undefined : catalogKey(context.schema.dialect, alias.name, item.parts.at(-2))
    if ('outputs' in found)
      return { ...single(found.relation, { fields: fieldsOf(found.outputs), key }, alias, context), order: found.order }
    return single(found, { ...sourceOf(found.table, found.columns, alias.name, context), key }, alias, context)
  })
}

function single(relation: Relation, given: FromSource, alias: Alias | undefined, context: LowerContext): From {
  const { name, columns = [] } = alias ?? {}
  if (columns.length > given.fields.length)
    throw invalid(`${name} has ${given.fields.length} columns, but ${columns.length} names for them`)
  const renamed = given.fields.map((field, index) => ({ ...field, name: columns[index] ?? field.name }))
  const fields = context.rules.behaviour.duplicateColumns === 'allowed' ? renamed : withoutDuplicates(renamed, context)
  return { relation, sources: [{ ...given, name, fields }], fields, order: [] }
}

function withoutDuplicates(fields: readonly NamedField[], context: LowerContext): NamedField[] {
  const seen = new Map<string, number>()
  return fields.map((field) => {
    const count = seen.get(fold(context, field.name)) ?? 0
    seen.set(fold(context, field.name), count + 1)
    if (count > 0 && context.rules.behaviour.duplicateColumns === 'refused')
      throw invalid(`the subquery has two columns named ${field.name}`)
    return count === 0 ? field : { ...field, name: `${field.name}:${count}` }
  })
}

/**
 * Adds a marker column to the optional side of an outer join, if the query may read its whole rows. That tells a
 * missing row from a row of NULLs.
 */
function optional(side: From, { parsed, rules }: LowerContext): From {
  const wanted = ({ name, present }: FromSource): boolean =>
    !present && name !== undefined && parsed.rowNames.has(name.toLowerCase())
  if (!rules.behaviour.wholeRows || !side.sources.some(wanted)) return side
  const marker = bind('present', TRUE)
  const sources = side.sources.map((source) =>
    wanted(source) ? { ...source, present: reference(marker.column) } : source,
  )
  return { ...side, relation: extend(side.relation, [marker]), sources }
}

function lowerJoin(join: JoinSyntax, outer: NameScope, before: Names): From {
  const { context } = outer
  const { type } = join
  const first = lowerItem(join.left, outer, before)
  const second = lowerItem(join.right, outer, combined(before, first))
  const left = type === 'right' || type === 'full' ? optional(first, context) : first
  const right = type === 'left' || type === 'full' ? optional(second, context) : second
  if (!context.rules.behaviour.duplicateTableNames) {
    const twice = right.sources.find(
      ({ name, key }) =>
        name !== undefined && left.sources.some((source) => sameName(context, source.name, name) && mayBe(source, key)),
    )
    const isExact = left.sources.some(({ name }) => name === twice?.name)
    if (twice && !isExact && context.rules.behaviour.tableCaseVaries)
      throw unsupported(`two tables called ${twice.name}, but for their case, which only some servers tell apart`)
    if (twice) throw invalid(`the table name ${twice.name} is used twice in FROM`)
  }
  if (
    (type === 'right' || type === 'full') &&
    columnsOf(left.relation).some(({ id }) => outerColumns(right.relation).has(id))
  )
    throw invalid(`a ${type.toUpperCase()} JOIN cannot be LATERAL`)

  const both = combined(left, right)
  const on = join.on && context.expression(join.on, innerScope(outer, both))
  const { condition, fields } = join.using
    ? merge(join, left, right, context)
    : { ...both, condition: on ? context.rules.condition(on) : TRUE }
  const relation: Relation =
    type === 'right'
      ? { kind: 'join', type: 'left', left: right.relation, right: left.relation, condition }
      : { kind: 'join', type, left: left.relation, right: right.relation, condition }
  return { relation, sources: both.sources, fields, order: [] }
}

function combined(left: Names, right: Names): Names {
  return { sources: [...left.sources, ...right.sources], fields: [...left.fields, ...right.fields] }
}

/** USING and NATURAL. */
function merge(
  { using, type }: JoinSyntax,
  left: From,
  right: From,
  context: LowerContext,
): { condition: Expression; fields: NamedField[] } {
  const { rules } = context
  const placement = rules.behaviour.mergedColumns
  // MySQL turns a RIGHT JOIN round before it lists the columns.
  const [first, second] = type === 'right' && placement === 'firstInTableOrder' ? [right, left] : [left, right]
  const shared = first.fields.map(({ name }) => name).filter((name) => named(context, second.fields, name).length > 0)
  const listed = using === 'natural' || using === undefined ? shared : using
  const find = (side: From, name: string): Expression => {
    const [value, other] = named(context, side.fields, name)
    if (!value) throw invalid(`the column ${name} of USING is missing on one side`)
    if (other && placement !== 'inPlace') throw invalid(`the column ${name} of the join is ambiguous`)
    return value
  }
  const pairs = listed.map((name) => [find(left, name), find(right, name)] as const)
  const merged = zip(listed, pairs).map(([name, [a, b]]) => {
    const kept = type === 'right' ? b : a
    const value =
      type === 'full'
        ? coalesce(rules, [a, b])
        : placement === 'firstAsListed'
          ? rules.coerce(kept, rules.commonType([a, b]))
          : kept
    return { name, value, replaces: first === left ? a : b }
  })
  const isMerged = ({ value }: NamedField): boolean => pairs.some((pair) => pair.includes(value))
  const inPlace = first.fields.map((field) => ({
    ...field,
    value: merged.find(({ replaces }) => replaces === field.value)?.value ?? field.value,
  }))
  const leading =
    placement === 'firstAsListed'
      ? merged
      : zip(first.fields, inPlace).flatMap(([old, field]) => (isMerged(old) ? [field] : []))
  const own = placement === 'inPlace' ? inPlace : [...leading, ...first.fields.filter((field) => !isMerged(field))]
  return {
    condition: and(...pairs.map(([a, b]) => comparison(rules, '=', a, b))),
    fields: [...own, ...second.fields.filter((field) => !isMerged(field))],
  }
}
