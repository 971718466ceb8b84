// Queries: joins, grouping, windows, set operations, common table expressions, order and limits.
import { at } from '../../../src/core/algebra/lists.js'
import { Expressions, type ExpressionScope, type Subquery } from './expressions.js'
import type { Random } from './random.js'
import { list, optional, sorted, sql, type Part } from './text.js'
import type { Field, Kind, TestSchema } from './test-schema.js'

interface Source {
  readonly text: Part
  readonly fields: readonly Field[]
}

interface NamedRelation {
  readonly name: string
  readonly fields: readonly Field[]
}

/** `top` is the statement itself. `member` is an operand of a set operation. `listed` stands in IN, ANY or EXISTS. */
type Position = 'top' | 'table' | 'member' | 'listed'

export function qualified(alias: string, fields: readonly Field[]): Field[] {
  return fields.map(({ name, kind }) => ({ name: `${alias}.${name}`, kind }))
}

function outputs(kinds: readonly Kind[]): Field[] {
  return kinds.map((kind, index) => ({ name: `c${index + 1}`, kind }))
}

function readsSubquery({ fields }: ExpressionScope): boolean {
  return fields.some(({ name }) => /\.c(olumn)?\d$/.test(name))
}

/** Makes the parts of one statement. */
export class Queries {
  readonly expressions: Expressions
  private readonly commonTables: NamedRelation[] = []
  private aliases = 0

  constructor(
    private readonly random: Random,
    private readonly testSchema: TestSchema,
    isWrite = false,
  ) {
    const subquery: Subquery = (kinds, scope, single) =>
      single ? this.singleRow(kinds, scope) : this.query(kinds, scope, 'listed')
    this.expressions = new Expressions(random, testSchema.dialect, subquery, isWrite)
  }

  statement(): Part {
    const scope: ExpressionScope = { fields: [], outer: [], nesting: this.random.pick([0, 1, 1, 1, 2]) }
    const prefix = this.random.chance(0.12) ? optional(this.commonTable({ ...scope, nesting: 0 })) : ''
    return sql`${prefix}${this.query(this.kinds(), scope, 'top')}`
  }

  query(kinds: readonly Kind[], scope: ExpressionScope, position: Position): Part {
    const isSet = position !== 'member' && this.random.chance(position === 'top' ? 0.14 : 0.08)
    return sorted('query', isSet ? this.setOperation(kinds, scope, position) : this.select(kinds, scope, position))
  }

  private is(...dialects: string[]): boolean {
    return dialects.includes(this.testSchema.dialect)
  }

  private kinds(): Kind[] {
    return this.random.several(1, 3, () => this.expressions.kind())
  }

  private commonTable(scope: ExpressionScope): Part {
    const { random } = this
    if (random.chance(0.75)) {
      const kinds: Kind[] = ['int', ...this.kinds().slice(1)]
      const hint = this.is('mysql') ? '' : random.pick(['', '', 'MATERIALIZED ', 'NOT MATERIALIZED '])
      const text = sql`WITH w AS ${optional(hint)}(${this.query(kinds, scope, 'table')}) `
      this.commonTables.push({ name: 'w', fields: outputs(kinds) })
      return text
    }
    const [table, union] = [random.pick(this.testSchema.tables).name, random.pick(['UNION', 'UNION ALL'])]
    this.commonTables.push({ name: 'w', fields: outputs(['int', 'int']) })
    const body = random.pick([
      `SELECT 1, 0 ${union} SELECT c1 + 1, c2 + c1 FROM w WHERE c1 < ${random.between(1, 4)}`,
      `SELECT id, 0 FROM ${table} ${union} SELECT t.id, w.c2 + 1 FROM w JOIN ${table} AS t ON t.a = w.c1 WHERE w.c2 < 2`,
      `SELECT id, a FROM ${table} WHERE id = 1 UNION SELECT t.id, t.a FROM w JOIN ${table} AS t ON t.id = w.c2`,
    ])
    return `WITH RECURSIVE w (c1, c2) AS (${body}) `
  }

  private setOperation(kinds: readonly Kind[], scope: ExpressionScope, position: Position): Part {
    const { random } = this
    const inner = { ...scope, nesting: Math.max(scope.nesting - 1, 0) }
    const operator = (): string => {
      const name = random.pick(['UNION', 'UNION', 'INTERSECT', 'EXCEPT'])
      return random.chance(0.45) && (name === 'UNION' || !this.is('sqlite')) ? `${name} ALL` : name
    }
    const member = (): Part =>
      !this.is('sqlite') && position === 'top' && random.chance(0.2)
        ? sql`(${this.query(kinds, inner, 'table')})`
        : this.query(kinds, inner, 'member')
    const rest = list(
      random.several(1, random.chance(0.25) ? 2 : 1, () => sql` ${operator()} ${member()}`),
      '',
    )
    return sql`${member()}${rest}${this.orderAndLimit(outputs(kinds), [], position)}`
  }

  /** A scalar subquery: an aggregate or a first row, and now and then one that may have too many rows. */
  private singleRow(kinds: readonly Kind[], scope: ExpressionScope): Part {
    const { random, expressions } = this
    const from = this.from(scope, 1)
    const rows = { ...scope, fields: from.fields }
    const [kind, where] = [at(kinds, 0), this.where(rows)]
    const aggregate = random.chance(0.6) ? expressions.aggregate(kind, from.fields) : undefined
    if (aggregate) return sql`SELECT ${aggregate} FROM ${from.text}${where}`
    const order = list(random.several(1, 3, () => expressions.sortKey(from.fields)))
    const first = random.chance(0.95) ? sql` ORDER BY ${order} LIMIT 1` : ''
    return sql`SELECT ${expressions.of(kind, rows, 1)} FROM ${from.text}${where}${first}`
  }

  private where(scope: ExpressionScope): Part {
    const { random } = this
    const conditions = [
      ...(scope.outer.length > 0 && random.chance(0.6) ? this.equality(scope.fields, scope.outer) : []),
      ...(random.chance(0.55) ? [this.expressions.condition(scope)] : []),
    ]
    return conditions.length > 0 ? optional(sql` WHERE ${list(conditions, ' AND ')}`) : ''
  }

  private equality(left: readonly Field[], right: readonly Field[]): string[] {
    const pairs = left.flatMap((one) =>
      right.filter(({ kind }) => kind === one.kind).map((other) => `${one.name} = ${other.name}`),
    )
    return pairs.length > 0 ? [this.random.pick(pairs)] : []
  }

  private select(kinds: readonly Kind[], outer: ExpressionScope, position: Position): Part {
    const { random, expressions } = this
    const from = this.from(outer, position === 'top' ? random.pick([1, 1, 1, 2, 2, 3]) : random.pick([1, 1, 1, 2]))
    const rows: ExpressionScope = { ...outer, fields: from.fields }
    const where = this.where(rows)
    const grouping = random.chance(0.3) ? this.grouping(rows, position) : undefined
    const scope = {
      ...(grouping?.scope ?? rows),
      windows: !grouping?.hasSets && random.chance(position === 'listed' ? 0.03 : 0.16),
    }
    const items: Part[] = kinds.map(
      (kind, index) => sql`${expressions.of(kind, scope, random.between(0, 2))} AS c${String(index + 1)}`,
    )
    const distinct = random.chance(0.15)
    // A bug of SQLite: EXISTS drops the DISTINCT of its subquery, even before an OFFSET.
    const losesDistinct = distinct && position === 'listed' && this.is('sqlite')
    if (position === 'top') {
      items.push(...(grouping?.extras ?? []))
      if (!distinct && random.chance(0.05)) items.push(expressions.document(scope))
      if (!grouping && !distinct && !readsSubquery(rows) && random.chance(0.08))
        items.unshift(random.pick(['*', at(from.fields, 0).name.replace(/\..*/, '.*')]))
    }
    const head = (modifier: Part): Part =>
      sql`SELECT ${modifier}${list(items)} FROM ${from.text}${where}${grouping?.text ?? ''}`
    if (this.is('postgres') && !grouping && position !== 'member' && random.chance(0.06)) {
      const key = random.pick(from.fields).name
      return sql`${head(`DISTINCT ON (${key}) `)}${optional(sql` ORDER BY ${key}${expressions.direction()}${optional(sql`, ${expressions.sortKey(from.fields)}`)}`)}`
    }
    // MySQL does not sort the result of WITH ROLLUP.
    const tail =
      losesDistinct || (grouping?.hasSets && this.is('mysql'))
        ? ''
        : this.orderAndLimit(outputs(kinds), distinct ? [] : scope.fields, position)
    return sql`${head(distinct ? optional('DISTINCT ') : '')}${tail}`
  }

  private grouping(
    rows: ExpressionScope,
    position: Position,
  ): { text: Part; scope: ExpressionScope; extras: Part[]; hasSets: boolean } {
    const { random } = this
    const keys = random.shuffled(rows.fields).slice(0, random.pick([0, 1, 1, 1, 2, 2]))
    const names = keys.map(({ name }) => name)
    const scope: ExpressionScope = { ...rows, fields: keys, grouped: rows.fields }
    const hasSets =
      keys.length > 0 &&
      position !== 'listed' &&
      !this.is('sqlite') &&
      (position === 'top' || this.is('postgres')) &&
      random.chance(0.15)
    const extras: Part[] = ['COUNT(*)']
    const having = keys.length > 0 || position === 'top' ? random.chance(0.35) : false
    // A bug of MariaDB: the server can crash on a subquery in HAVING that reads a key.
    const flat = hasSets || (this.is('mysql') && random.chance(0.6))
    const visible = flat ? { ...scope, nesting: 0 } : this.is('mysql') ? { ...scope, fields: [] } : scope
    const condition = having ? optional(sql` HAVING ${this.expressions.condition(visible)}`) : ''
    // A bug of SQLite: over no rows, a bare column that a subquery fills with a constant is not NULL.
    const mayBeBare = !this.is('postgres') && !hasSets && (keys.length > 0 || !readsSubquery(rows))
    if (mayBeBare && random.chance(0.15)) extras.push(random.pick(rows.fields).name)
    if (keys.length === 0) return { text: condition, scope, extras, hasSets }
    let clause: Part = list(names)
    if (hasSets && this.is('mysql')) {
      // Bugs of MariaDB: in a total, a key is not NULL when it is selected twice or is a constant of a subquery.
      const text = readsSubquery(rows) ? sql` GROUP BY ${clause}` : sql` GROUP BY ${clause} WITH ROLLUP`
      return { text, scope: { ...scope, fields: [], nesting: 0 }, extras: [...extras, ...names], hasSets }
    }
    if (hasSets) {
      extras.push(`GROUPING(${names.join(', ')})`)
      clause = random.pick([
        sql`ROLLUP (${clause})`,
        sql`CUBE (${clause})`,
        sql`GROUPING SETS ((${clause}), (${at(names, 0)}), ())`,
        sql`${at(names, 0)}, ROLLUP (${clause})`,
      ])
    } else if (random.chance(0.15)) {
      const computed = rows.fields
        .filter(({ kind }) => kind === 'int')
        .map(({ name }) => `${name} % 2`)
        .slice(0, 1)
      const byAlias = position === 'top' && random.chance(0.5)
      extras.push(...computed.map((key) => `${key} AS k`))
      clause = list([...names, ...computed.map((key) => (byAlias ? 'k' : key))])
    }
    return {
      text: sql` GROUP BY ${clause}${condition}`,
      scope: hasSets ? { ...scope, nesting: 0 } : scope,
      extras,
      hasSets,
    }
  }

  private orderAndLimit(columns: readonly Field[], hidden: readonly Field[], position: Position): Part {
    const { random, expressions } = this
    // MySQL has no LIMIT in the subquery of IN.
    if (position === 'member' || (position === 'listed' && this.is('mysql'))) return ''
    const limited = random.chance(position === 'top' ? 0.2 : 0.15)
    const key = (): Part => {
      if (hidden.length > 0 && random.chance(0.4)) return expressions.sortKey(hidden)
      if (hidden.length > 0 && random.chance(0.15)) {
        const { name, kind } = random.pick(
          hidden.filter((field) => field.kind !== 'enum').concat({ name: '1', kind: 'int' }),
        )
        return sql`COALESCE(${name}, ${expressions.of(kind, { fields: hidden, outer: [], nesting: 0 }, 1)})${expressions.direction()}`
      }
      const index = random.between(0, columns.length - 1)
      return sql`${random.chance(0.3) ? String(index + 1) : at(columns, index).name}${expressions.direction()}`
    }
    const ordered = random.chance(limited ? 0.9 : position === 'top' ? 0.3 : 0)
    const order = ordered ? optional(sql` ORDER BY ${list(random.several(1, 3, key))}`) : ''
    const [count, offset] = [random.pick([0, 1, 1, 2, 2, 3]), random.between(0, 2)]
    const slices = [
      ` LIMIT ${count}`,
      ` LIMIT ${count}`,
      ` LIMIT ${count} OFFSET ${offset}`,
      ...(this.is('postgres')
        ? [` OFFSET ${offset}`, ` OFFSET ${offset} ROWS FETCH FIRST ${count} ROWS ONLY`]
        : [` LIMIT ${offset}, ${count}`]),
      ...(this.is('postgres') && ordered ? [` FETCH FIRST ${count} ROWS WITH TIES`] : []),
      ...(this.is('sqlite') ? [` LIMIT -1 OFFSET ${offset}`] : []),
    ]
    return sql`${order}${limited ? optional(random.pick(slices)) : ''}`
  }

  private from(scope: ExpressionScope, count: number, isWhole = true): Source {
    const { random } = this
    if (count === 1 && scope.nesting <= 0 && random.chance(0.4)) {
      const { name, fields } = random.pick(this.testSchema.tables)
      return { text: name, fields }
    }
    let joined = this.source(scope, [])
    for (let index = 1; index < count; index++) {
      const type = random.pick([
        'JOIN',
        'INNER JOIN',
        'LEFT JOIN',
        'LEFT OUTER JOIN',
        'RIGHT JOIN',
        'CROSS JOIN',
        this.is('mysql') ? 'LEFT JOIN' : 'FULL JOIN',
      ])
      const nested = count === 2 && random.chance(0.08) ? this.from({ ...scope, nesting: 0 }, 2, false) : undefined
      const right = nested
        ? { ...nested, text: sql`(${nested.text})` }
        : this.source(scope, /RIGHT|FULL/.test(type) ? [] : joined.fields)
      const fields = [...joined.fields, ...right.fields]
      joined = {
        text: sorted('from', this.join(joined, type, right, { ...scope, fields }, isWhole && index === count - 1)),
        fields,
      }
    }
    return joined
  }

  private join(left: Source, type: string, right: Source, scope: ExpressionScope, isLast: boolean): Part {
    const { random } = this
    if (type === 'CROSS JOIN')
      return sql`${left.text}${isLast && random.chance(0.5) ? ',' : ' CROSS JOIN'} ${right.text}`
    const bare = ({ name }: Field): string => name.replace(/.*\./, '')
    const namesakes = (field: Field): Field[] => left.fields.filter((other) => bare(other) === bare(field))
    const shared = right.fields.filter((field) => namesakes(field).length > 0)
    const isUnique = (field: Field): boolean => right.fields.filter((other) => bare(other) === bare(field)).length === 1
    const usable = shared.filter(
      (field) => isUnique(field) && namesakes(field).length === 1 && namesakes(field)[0]?.kind === field.kind,
    )
    // Between parentheses, SQLite gives the columns of USING in another order, which is not modelled.
    if (usable.length > 0 && (isLast || !this.is('sqlite')) && random.chance(0.15)) {
      if (usable.length === shared.length && random.chance(0.3)) return sql`${left.text} NATURAL ${type} ${right.text}`
      return sql`${left.text} ${type} ${right.text} USING (${list(random.shuffled(usable).slice(0, random.between(1, 2)).map(bare))})`
    }
    // PostgreSQL needs an equality for a full join.
    const needsEquality = type === 'FULL JOIN' && this.is('postgres')
    const equality = needsEquality || random.chance(0.8) ? this.equality(left.fields, right.fields) : []
    if (needsEquality && equality.length === 0) return sql`${left.text} ${type} ${right.text} ON TRUE`
    const more =
      equality.length === 0 || random.chance(0.3)
        ? [this.expressions.of('bool', { ...scope, nesting: random.chance(0.2) ? scope.nesting : 0 }, 1)]
        : []
    return sql`${left.text} ${type} ${right.text} ON ${list([...equality, ...more], ' AND ')}`
  }

  source(scope: ExpressionScope, beside: readonly Field[]): Source {
    const { random, testSchema } = this
    const alias = `q${++this.aliases}`
    const named = ({ name, fields }: NamedRelation): Source => ({
      text: sorted('from', `${name} AS ${alias}`),
      fields: qualified(alias, fields),
    })
    const derived = (lateral: boolean): Source => {
      const kinds: Kind[] = ['int', ...this.kinds().slice(1)]
      // In MariaDB a derived table cannot see the queries around it.
      const outer = this.is('mysql') ? [] : [...(lateral ? beside : []), ...scope.outer]
      const query = this.query(kinds, { fields: [], outer, nesting: scope.nesting - 1 }, 'table')
      return {
        text: sorted('from', sql`${lateral ? 'LATERAL ' : ''}(${query}) AS ${alias}`),
        fields: qualified(alias, outputs(kinds)),
      }
    }
    const values = (): Source => {
      const kinds: Kind[] = ['int', this.expressions.kind()]
      const rows = list(
        random.several(1, 3, () => sql`(${kinds.map((kind) => this.expressions.constant(kind)).join(', ')})`),
      )
      const fields = this.is('sqlite')
        ? kinds.map((kind, index) => ({ name: `column${index + 1}`, kind }))
        : outputs(kinds)
      return {
        text: sorted('from', sql`(VALUES ${rows}) AS ${alias}${this.is('sqlite') ? '' : ' (c1, c2)'}`),
        fields: qualified(alias, fields),
      }
    }
    return random.weighted<() => Source>([
      [10, () => named(random.pick(testSchema.tables))],
      [0.5, () => named(random.pick(testSchema.views))],
      [this.commonTables.length * 12, () => named(random.pick(this.commonTables))],
      [scope.nesting > 0 ? 2.5 : 0, () => derived(false)],
      [scope.nesting > 0 && beside.length > 0 && this.is('postgres') ? 2.5 : 0, () => derived(true)],
      [this.is('mysql') ? 0 : 0.5, values],
    ])()
  }
}
