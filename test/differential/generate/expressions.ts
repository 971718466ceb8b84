// Well-typed expressions over the columns in scope.
import type { Dialect } from '../../../src/core/dialect.js'
import {
  AGGREGATES,
  COERCIONS,
  DOCUMENTS,
  formsFor,
  FRAMED,
  FRAMES,
  OFFSET_FRAME,
  RANKINGS,
  SCALARS,
  type Forms,
} from './forms.js'
import type { Random } from './random.js'
import { list, optional, sorted, sql, type Part } from './text.js'
import { kindsOf, literal, VALUES, type Field, type Kind } from './test-schema.js'
import { FEATURES } from './features.js'

export interface ExpressionScope {
  /** Each `name` is the SQL that reads it. */
  readonly fields: readonly Field[]
  /** The fields of the queries around this one. */
  readonly outer: readonly Field[]
  /** After grouping: what aggregates read. */
  readonly grouped?: readonly Field[]
  readonly windows?: boolean
  readonly castsText?: boolean
  /** How many more levels of subqueries there may be. */
  readonly nesting: number
}

/** Makes a subquery with these columns. With `single`, it has at most one row. */
export type Subquery = (kinds: readonly Kind[], scope: ExpressionScope, single: boolean) => Part

const COMPARISONS = ['=', '=', '<>', '<', '<=', '>', '>=', '!=']
const KIND_WEIGHTS: Record<Kind, number> = {
  int: 10,
  text: 5,
  decimal: 2,
  date: 1.5,
  timestamp: 1,
  float: 1,
  bool: 1,
  enum: 0.5,
  uuid: 0.3,
}

export class Expressions {
  constructor(
    private readonly random: Random,
    private readonly dialect: Dialect,
    private readonly subquery: Subquery,
    private readonly isWrite: boolean,
  ) {}

  /** Mostly a kind that some field in scope has. MySQL's enums turn into text in most places, so they stay out. */
  kind(scope?: ExpressionScope): Kind {
    const inScope = (kind: Kind): boolean =>
      !scope || (scope.grouped ?? scope.fields).some((field) => field.kind === kind)
    const kinds = kindsOf(this.dialect).filter((kind) => kind !== 'enum' || FEATURES[this.dialect].enumsCompare)
    return this.random.weighted(kinds.map((kind) => [KIND_WEIGHTS[kind] * (inScope(kind) ? 1 : 0.1), kind]))
  }

  constant(kind: Kind): string {
    const text = literal(kind, this.random.pick(VALUES[kind]), this.dialect)
    if (text.startsWith('-')) return `(${text})`
    return this.random.chance(0.05) ? `NULLIF(${text}, ${text})` : text
  }

  of(kind: Kind, scope: ExpressionScope, depth: number): Part {
    const { random } = this
    const make = random.weighted<() => Part | undefined>([
      [kind === 'bool' && depth > 0 ? 0.5 : 3, () => undefined],
      [depth > 0 ? 5 : 0, () => this.fromForms(SCALARS, kind, scope, depth - 1, true)],
      [depth > 0 && !this.isWrite ? 0.1 : 0, () => this.fromForms(COERCIONS, kind, scope, 0, true)],
      [scope.grouped ? 5 : 0, () => this.aggregate(kind, scope.grouped ?? [])],
      [scope.windows ? 5 : 0, () => this.window(kind, scope)],
      [depth > 0 && scope.nesting > 0 ? (kind === 'bool' ? 1.5 : 0.4) : 0, () => this.nested(kind, scope)],
    ])
    const leaf = this.leaf(kind, scope)
    const plain = literal(kind, VALUES[kind][1] ?? '', this.dialect)
    return { ...sorted(kind, make() ?? leaf, leaf, plain), fields: scope.fields }
  }

  /** A condition that is true for a fair share of rows. */
  condition(scope: ExpressionScope): Part {
    return this.of('bool', scope, this.random.between(1, 2))
  }

  document(scope: ExpressionScope): Part {
    const form = this.random.pick(formsFor(DOCUMENTS[scope.grouped ? 'aggregate' : 'scalar'], this.dialect))
    return this.fill(form, 'int', { fields: scope.grouped ?? scope.fields, outer: [], nesting: 0 }, 0)
  }

  /** A bare constant would be read as a position, so a key always reads a column. */
  sortKey(fields: readonly Field[]): Part {
    const { name, kind } = this.random.pick(fields)
    return sql`${kind === 'int' && this.random.chance(0.15) ? `${name} % 2` : name}${this.direction()}`
  }

  direction(): Part {
    const nulls = FEATURES[this.dialect].nullsOrdering
      ? this.random.pick(['', '', '', ' NULLS FIRST', ' NULLS LAST'])
      : ''
    return sql`${optional(this.random.pick(['', '', ' ASC', ' DESC', ' DESC']))}${optional(nulls)}`
  }

  private leaf(kind: Kind, { fields, outer, castsText }: ExpressionScope): string {
    const matching = (this.random.chance(0.25) ? [...outer, ...outer, ...fields] : fields).filter(
      (field) => field.kind === kind,
    )
    if (matching.length > 0 && this.random.chance(0.78)) return this.random.pick(matching).name
    return this.constant(kind) + (castsText && kind === 'text' ? '::text' : '')
  }

  private fromForms(forms: Forms, kind: Kind, scope: ExpressionScope, depth: number, wrap = false): Part | undefined {
    const own = formsFor(forms[kind], this.dialect)
    // PostgreSQL has no MIN or MAX of booleans and uuids.
    const hasGeneric =
      (forms === SCALARS || !['bool', 'uuid'].includes(kind)) &&
      (kind !== 'enum' || FEATURES[this.dialect].enumsCompare)
    const generic = hasGeneric && (own.length === 0 || this.random.chance(kind === 'bool' ? 0.08 : 0.3))
    const choices = generic ? formsFor(forms.any, this.dialect) : own
    if (choices.length === 0) return undefined
    const form = this.random.pick(choices)
    const filled = this.fill(form, generic ? kind : this.kind(scope), scope, depth)
    return wrap && !/^(\w+|\{[\w|]+\})\([^()]*\)$/.test(form) ? sql`(${filled})` : filled
  }

  private fill(form: string, shared: Kind, scope: ExpressionScope, depth: number): Part {
    const { random } = this
    const kinds = kindsOf(this.dialect)
    const hole = (name: string): Part => {
      if (name === 'op') return random.pick(COMPARISONS)
      if (name === 'key') return this.sortKey(scope.fields)
      if (name.includes('|')) return random.pick(name.split('|')).replace('PIPES', '||')
      const numbers = kinds.filter((kind) => ['int', 'decimal', 'float'].includes(kind))
      const kind = name === 'T' ? shared : name === 'num' ? random.pick(numbers) : kinds.find((known) => known === name)
      if (!kind) throw new Error(`no hole {${name}} in ${this.dialect}: ${form}`)
      return this.of(kind, scope, random.between(0, depth))
    }
    return { parts: form.split(/\{([^{}]+)\}/).map((piece, index) => (index % 2 === 0 ? piece : hole(piece))) }
  }

  private filterClause(scope: ExpressionScope): Part {
    return FEATURES[this.dialect].aggregateFilter && this.random.chance(0.15)
      ? optional(sql` FILTER (WHERE ${this.of('bool', scope, 1)})`)
      : ''
  }

  aggregate(kind: Kind, fields: readonly Field[]): Part | undefined {
    const rows = { fields, outer: [], nesting: 0 }
    const call = this.fromForms(AGGREGATES, kind, rows, this.random.between(0, 1))
    return call && sql`${call}${this.filterClause(rows)}`
  }

  private window(kind: Kind, scope: ExpressionScope): Part | undefined {
    const { random } = this
    const rows = { ...scope, windows: false, outer: [], nesting: 0 }
    const framed = random.chance(0.5)
    // PostgreSQL cannot tell the type of a window function from a bare string.
    const operands = { ...rows, castsText: FEATURES[this.dialect].castsText }
    const call = scope.fields.length > 0 ? this.fromForms(framed ? FRAMED : RANKINGS, kind, operands, 0) : undefined
    if (!call) return undefined
    const partition = random.chance(0.5) ? optional(`PARTITION BY ${random.pick(scope.fields).name} `) : ''
    if (framed && random.chance(0.25)) return sql`${call} OVER (${partition})`
    const integers = scope.fields.filter((field) => field.kind === 'int')
    if (framed && integers.length > 0 && random.chance(0.15))
      return sql`${call} OVER (${partition}ORDER BY ${this.sortKey(integers)} ${this.fill(OFFSET_FRAME, kind, rows, 0)})`
    const frame =
      framed && random.chance(0.6)
        ? optional(sql` ${this.fill(random.pick(formsFor(FRAMES, this.dialect)), kind, rows, 0)}`)
        : ''
    return sql`${call} OVER (${partition}ORDER BY ${list(random.several(1, 2, () => this.sortKey(scope.fields)))}${frame})`
  }

  private nested(kind: Kind, scope: ExpressionScope): Part | undefined {
    const { random } = this
    if (kind === 'enum' && !FEATURES[this.dialect].enumSubqueries) return undefined
    const inner: ExpressionScope = { fields: [], outer: [...scope.fields, ...scope.outer], nesting: scope.nesting - 1 }
    if (kind !== 'bool') return sql`(${this.subquery([kind], inner, true)})`
    const [first, second] = [this.kind(scope), this.kind(scope)]
    const operand = (of: Kind): Part => this.of(of, { ...scope, windows: false }, 0)
    const rows = (...kinds: Kind[]): Part => this.subquery(kinds, inner, false)
    const membership = random.pick(['IN', 'NOT IN'])
    return random.weighted<() => Part>([
      [3, () => sql`(${optional(random.pick(['', 'NOT ']))}EXISTS (${rows(first)}))`],
      [3, () => sql`(${operand(first)} ${membership} (${rows(first)}))`],
      [1, () => sql`((${operand(first)}, ${operand(second)}) ${membership} (${rows(first, second)}))`],
      [
        FEATURES[this.dialect].quantifiedComparisons ? 2 : 0,
        () =>
          sql`(${operand(first)} ${random.pick(COMPARISONS)} ${random.pick(['ANY', 'ALL', 'SOME'])} (${rows(first)}))`,
      ],
    ])()
  }
}
