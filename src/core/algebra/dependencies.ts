// Functional dependencies: which columns of a relation fix which others, and so which are keys.
import { conjunctsOf, freshId } from './build.js'
import { at } from './lists.js'
import type { Binding, Column, Expression, Relation, RelationOf, SortKey } from './operators.js'
import { hasSpellings, isNumberType, type SqlType } from './type.js'
import { columnsOf, freeColumns, outerColumns } from './walk.js'

/**
 * Something that rows can agree on: a column's exact value (its id), its value under its collation (the negated id), or
 * a made-up one such as a row's identity.
 */
type Attribute = number

/** Rows that agree on `from` (NULL agreeing with NULL) agree on `to`, if none of `unlessNull` is NULL. */
interface Dependency {
  readonly from: readonly Attribute[]
  readonly to: readonly Attribute[]
  readonly unlessNull?: readonly Attribute[]
}

/** What is known about a relation's rows without any data. Outer columns and parameters count as constants. */
interface Facts {
  /** The attribute that identifies a row: no two rows agree on it. */
  readonly row: Attribute
  readonly dependencies: readonly Dependency[]
  readonly notNull: ReadonlySet<Attribute>
}

/**
 * The attribute for the column's value under its collation. `=` and GROUP BY fix only that, and not 'a' against 'A'.
 */
function upToSpelling(column: Column): Attribute {
  return hasSpellings(column.type) ? -column.id : column.id
}

function attributesOf(columns: readonly Column[]): Attribute[] {
  return columns.flatMap((column) => (hasSpellings(column.type) ? [column.id, -column.id] : [column.id]))
}

function collationOf(type: SqlType): string | undefined {
  return type.kind === 'text' && hasSpellings(type) ? type.collation : undefined
}

/** The column, if the expression is just a column, perhaps under casts that keep different values different. */
function bareColumn(expression: Expression): Column | undefined {
  if (expression.kind === 'column') return expression.column
  if (expression.kind !== 'cast') return undefined
  const [from, to] = [expression.operand.type, expression.type]
  const exact =
    (isNumberType(from) && isNumberType(to)) ||
    (from.kind === 'text' && to.kind === 'text' && !from.padded && !to.padded)
  return exact ? bareColumn(expression.operand) : undefined
}

/** The attributes that are known once the expression's value is, when it is compared as `type`. */
function fixedBy(expression: Expression, type: SqlType): Attribute[] {
  const column = bareColumn(expression)
  if (!column) return []
  if (!hasSpellings(type)) return attributesOf([column])
  return collationOf(type) === collationOf(column.type) ? [upToSpelling(column)] : []
}

/** The attributes that are enough to know the expression's value, when it is compared as `type`. */
function fixing(expression: Expression, type: SqlType, visible: ReadonlySet<number>): Attribute[] {
  const column = bareColumn(expression)
  if (column && visible.has(column.id) && collationOf(type) === collationOf(column.type)) return [upToSpelling(column)]
  return [...freeColumns(expression)].filter((id) => visible.has(id))
}

function idsOf(relation: Relation): Set<number> {
  return new Set(columnsOf(relation).map(({ id }) => id))
}

/** Every attribute that the dependencies let us know, given those in `start`. */
function closure({ dependencies, notNull }: Facts, start: Iterable<Attribute>): Set<Attribute> {
  const known = new Set(start)
  for (let size = -1; size !== known.size;) {
    size = known.size
    for (const { from, to, unlessNull = [] } of dependencies) {
      if (from.every((attribute) => known.has(attribute)) && unlessNull.every((attribute) => notNull.has(attribute))) {
        for (const attribute of to) known.add(attribute)
      }
    }
  }
  return known
}

function extended(facts: Facts, dependencies: readonly Dependency[], notNull: readonly Attribute[] = []): Facts {
  return {
    row: facts.row,
    dependencies: [...facts.dependencies, ...dependencies],
    notNull: new Set([...facts.notNull, ...notNull]),
  }
}

/** Rows of which nothing is known. */
function opaqueRows(columns: readonly Column[]): Facts {
  const row = freshId()
  const spellings = columns.filter(({ type }) => hasSpellings(type)).map(({ id }) => ({ from: [id], to: [-id] }))
  return { row, dependencies: [{ from: [row], to: attributesOf(columns) }, ...spellings], notNull: new Set([row]) }
}

function withKey(facts: Facts, key: readonly Column[]): Facts {
  return extended(facts, [{ from: key.map(upToSpelling), to: [facts.row] }])
}

/** The facts about the rows that meet the condition. */
function restricted(facts: Facts, condition: Expression, visible: ReadonlySet<number>): Facts {
  const dependencies: Dependency[] = []
  const notNull: Attribute[] = []
  for (const part of conjunctsOf(condition)) {
    if (part.kind !== 'compare' && part.kind !== 'same') continue
    for (const [one, other] of [
      [part.left, part.right],
      [part.right, part.left],
    ] as const) {
      const column = bareColumn(one)
      if (!column || !visible.has(column.id)) continue
      if (part.kind === 'compare') notNull.push(column.id)
      if (part.kind === 'same' || part.operator === '=') {
        dependencies.push({ from: fixing(other, part.left.type, visible), to: fixedBy(one, part.left.type) })
      }
    }
  }
  return extended(facts, dependencies, notNull)
}

function withBindings(facts: Facts, bindings: readonly Binding[], input: Relation): Facts {
  const visible = idsOf(input)
  const dependencies = bindings.flatMap(({ column, expression }) => [
    { from: [...freeColumns(expression)].filter((id) => visible.has(id)), to: attributesOf([column]) },
    { from: fixing(expression, column.type, visible), to: [upToSpelling(column)] },
    { from: [upToSpelling(column)], to: fixedBy(expression, column.type).filter((id) => visible.has(Math.abs(id))) },
    { from: [column.id], to: [upToSpelling(column)] },
  ])
  const notNull = bindings.filter(({ expression }) => facts.notNull.has(bareColumn(expression)?.id ?? 0))
  return extended(
    facts,
    dependencies,
    notNull.map(({ column }) => column.id),
  )
}

/** Gives new ids to the attributes that a projection drops, so that two uses of one CTE do not seem to share them. */
function hidingAllBut(facts: Facts, columns: readonly Column[]): Facts {
  const names = new Map(attributesOf(columns).map((attribute) => [attribute, attribute]))
  const rename = (attribute: Attribute): Attribute => {
    const name = names.get(attribute) ?? freshId()
    names.set(attribute, name)
    return name
  }
  return {
    row: rename(facts.row),
    notNull: new Set([...facts.notNull].map(rename)),
    dependencies: facts.dependencies
      .filter(({ to }) => to.length > 0)
      .map(({ from, to, unlessNull }) => ({
        from: from.map(rename),
        to: to.map(rename),
        unlessNull: unlessNull?.map(rename),
      })),
  }
}

/**
 * The facts about the optional side of an outer join. Its all-NULL rows agree with each other on everything, so a
 * dependency is kept only if it cannot confuse them with real rows.
 */
function padded(facts: Facts): Facts {
  const dependencies = facts.dependencies.filter(
    ({ from, unlessNull = [] }) => unlessNull.length > 0 || from.some((attribute) => facts.notNull.has(attribute)),
  )
  return { row: facts.row, dependencies, notNull: new Set() }
}

/** Whether the right side reads columns of the left. */
export function isLateral(join: RelationOf<'join'>): boolean {
  const outer = outerColumns(join.right)
  return outer.size > 0 && columnsOf(join.left).some(({ id }) => outer.has(id))
}

/** Whether at most one row of `side` can meet the join's condition with any one row of the other side. */
export function matchesAtMostOnce(join: RelationOf<'join'>, side: 'left' | 'right'): boolean {
  const facts = restricted(factsOf(join[side]), join.condition, idsOf(join[side]))
  return closure(facts, []).has(facts.row)
}

function joinFacts(join: RelationOf<'join'>): Facts {
  const [left, own] = [factsOf(join.left), factsOf(join.right)]
  const perLeftRow = own.dependencies.map((dependency) => ({ ...dependency, from: [...dependency.from, left.row] }))
  const right = isLateral(join) ? { ...own, dependencies: perLeftRow } : own
  const sides = [join.type === 'full' ? padded(left) : left, join.type === 'inner' ? right : padded(right)]
  const row = freshId()
  const facts: Facts = {
    row,
    notNull: new Set([row, ...sides.flatMap(({ notNull }) => [...notNull])]),
    dependencies: [
      ...sides.flatMap(({ dependencies }) => dependencies),
      { from: [left.row, right.row], to: [row] },
      { from: [row], to: [left.row, right.row, ...attributesOf(columnsOf(join))] },
    ],
  }
  if (join.type === 'inner') return restricted(facts, join.condition, idsOf(join))
  return join.type === 'left' && matchesAtMostOnce(join, 'right')
    ? extended(facts, [{ from: [left.row], to: [row] }])
    : facts
}

function scanFacts({ table, columns }: RelationOf<'scan'>): Facts {
  const facts = opaqueRows(columns)
  const keys = table.uniqueKeys.flatMap(({ keys, where, nullsDistinct }) => {
    const positions = keys.map((key) =>
      table.columns.findIndex(({ id }) => key.kind === 'column' && key.column.id === id),
    )
    if (where || positions.includes(-1)) return []
    const key = positions.map((position) => at(columns, position))
    return [{ from: key.map(upToSpelling), to: [facts.row], unlessNull: nullsDistinct ? key.map(({ id }) => id) : [] }]
  })
  return extended(
    facts,
    keys,
    columns.filter((_, position) => !at(table.columns, position).nullable).map(({ id }) => id),
  )
}

function computeFacts(relation: Relation): Facts {
  const columns = columnsOf(relation)
  switch (relation.kind) {
    case 'scan':
      return scanFacts(relation)
    case 'filter':
      return restricted(factsOf(relation.input), relation.condition, idsOf(relation))
    case 'project':
      return hidingAllBut(withBindings(factsOf(relation.input), relation.bindings, relation.input), columns)
    case 'join':
      return joinFacts(relation)
    case 'distinct':
      return withKey(factsOf(relation.input), columns)
    case 'aggregate': {
      if (relation.keys.length === 0) return withKey(opaqueRows(columns), [])
      // A group has the facts of any one of its rows, and also fixes the aggregates.
      const facts = withKey(
        withBindings(factsOf(relation.input), relation.keys, relation.input),
        relation.keys.map(({ column }) => column),
      )
      return extended(facts, [{ from: [facts.row], to: attributesOf(columns) }])
    }
    case 'window': {
      const facts = factsOf(relation.input)
      return extended(facts, [{ from: [facts.row], to: attributesOf(columns) }])
    }
    case 'limit': {
      const { count, withTies } = relation.slice
      const single = !withTies && count?.kind === 'constant' && count.value === 1
      return single ? withKey(factsOf(relation.input), []) : factsOf(relation.input)
    }
    case 'values':
      return relation.rows.length > 1 ? opaqueRows(columns) : withKey(opaqueRows(columns), [])
    case 'set':
    case 'recursive':
      return relation.all ? opaqueRows(columns) : withKey(opaqueRows(columns), columns)
    default:
      return opaqueRows(columns)
  }
}

const factsCache = new WeakMap<Relation, Facts>()

function factsOf(relation: Relation): Facts {
  const facts = factsCache.get(relation) ?? computeFacts(relation)
  factsCache.set(relation, facts)
  return facts
}

function fixedByAll(relation: Relation, keys: readonly Expression[]): Set<Attribute> {
  const visible = idsOf(relation)
  return closure(
    factsOf(relation),
    keys.flatMap((key) => fixedBy(key, key.type)).filter((id) => visible.has(Math.abs(id))),
  )
}

/** Whether no two rows agree on all of `keys`. */
export function isUniqueOn(relation: Relation, keys: readonly Expression[]): boolean {
  return fixedByAll(relation, keys).has(factsOf(relation).row)
}

/** Whether the sort keys put the rows in one definite order. */
export function hasNoTies(relation: Relation, order: readonly SortKey[]): boolean {
  return isUniqueOn(
    relation,
    order.map(({ expression }) => expression),
  )
}

/** Whether rows that agree on `keys` have exactly the same value of `expression`. */
export function isFixedBy(relation: Relation, keys: readonly Expression[], expression: Expression): boolean {
  const [fixed, visible] = [fixedByAll(relation, keys), idsOf(relation)]
  return [...freeColumns(expression)].every((id) => fixed.has(id) || !visible.has(id))
}
