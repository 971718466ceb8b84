// What the queries' text suggests about the values and sizes that could tell them apart.
import { at, zip } from '../../../core/algebra/lists.js'
import * as numeric from '../../../core/algebra/numeric.js'
import type { Column, Expression, Relation, Slice } from '../../../core/algebra/operators.js'
import { elementParameter, NOW } from '../../../core/algebra/statement.js'
import { isNumeric, type SqlType, type SqlValue } from '../../../core/algebra/type.js'
import {
  columnsOf,
  expressionsOfAggregate,
  expressionsOfWindow,
  inputsOf,
  nodesBelow,
  operandsOf,
} from '../../../core/algebra/walk.js'
import { evaluateOnRow } from '../../encode/index.js'
import type { Scenario } from '../scenario.js'
import { today } from '../test-data.js'

/** A column of a table, by its id, or a parameter, by its name. */
export type ValueSource = number | string

export interface QueryConstant {
  readonly value: SqlValue
  readonly type: SqlType
  /** It is a LIKE pattern. */
  readonly pattern?: boolean
}

/**
 * Columns and parameters that the queries compare with each other, and the constants that any of them is compared with.
 */
export interface ValueFamily {
  readonly sources: Set<ValueSource>
  readonly constants: QueryConstant[]
}

/** What an expression's value is computed from. */
interface ValueOrigins {
  readonly sources: ReadonlyMap<ValueSource, SqlType>
  readonly constants: readonly QueryConstant[]
  /** The value counts rows. */
  readonly counts: boolean
}

const MAX_CONSTANTS = 64
const NO_TRACE: ValueOrigins = { sources: new Map(), constants: [], counts: false }

function merged(traces: readonly ValueOrigins[]): ValueOrigins {
  if (traces.length < 2) return traces[0] ?? NO_TRACE
  return {
    sources: new Map(traces.flatMap(({ sources }) => [...sources])),
    constants: [...new Set(traces.flatMap(({ constants }) => constants))].slice(0, MAX_CONSTANTS),
    counts: traces.some(({ counts }) => counts),
  }
}

export class Hints {
  /** Numbers of rows at which a count, a rank or a LIMIT starts to matter. */
  readonly thresholds = new Set<number>()
  private readonly families = new Map<ValueSource, ValueFamily>()
  private readonly definitions = new Map<number, (() => ValueOrigins)[]>()
  private readonly traces = new Map<Expression | number, ValueOrigins>()

  constructor(private readonly scenario: Scenario) {
    const constraints = [...scenario.constraints, ...scenario.unvalidated]
    for (const table of scenario.tables.keys())
      for (const column of table.columns) this.define(column, () => this.source(column.id, column.type))
    for (const relation of scenario.nodes.relations) this.read(relation)
    for (const relation of scenario.nodes.relations) if (relation.kind === 'limit') this.readSlice(relation.slice)
    for (const { query } of [scenario.before, scenario.after]) this.readSlice(query?.slice)
    const checks = nodesBelow({
      expressions: constraints.flatMap((constraint) => (constraint.kind === 'check' ? [constraint.condition] : [])),
    })
    for (const expression of [...scenario.nodes.expressions, ...checks.expressions]) this.readComparison(expression)
    for (const constraint of constraints) {
      if (constraint.kind !== 'foreignKey') continue
      const { table, key } = constraint
      for (const [own, theirs] of zip(key.columns, key.parentColumns))
        this.link([at(table.columns, own).id, at(key.parent().columns, theirs).id])
    }
  }

  familyOf(source: ValueSource): ValueFamily {
    const family = this.families.get(source) ?? { sources: new Set([source]), constants: [] }
    this.families.set(source, family)
    return family
  }

  private link(sources: readonly ValueSource[]): void {
    const [first, ...others] = [...new Set(sources.map((source) => this.familyOf(source)))]
    if (!first) return
    for (const other of others) {
      first.constants.push(...other.constants)
      for (const source of other.sources) {
        first.sources.add(source)
        this.families.set(source, first)
      }
    }
  }

  private source(source: ValueSource, type: SqlType): ValueOrigins {
    return { ...NO_TRACE, sources: new Map([[source, type]]) }
  }

  private define({ id }: Column, trace: () => ValueOrigins): void {
    this.definitions.set(id, [...(this.definitions.get(id) ?? []), trace])
  }

  private traceAll(expressions: readonly Expression[]): ValueOrigins {
    return merged(expressions.map((expression) => this.trace(expression)))
  }

  private remembered(key: Expression | number, compute: () => ValueOrigins): ValueOrigins {
    const known = this.traces.get(key)
    if (known) return known
    // A column that is passed through is among its own definitions.
    this.traces.set(key, NO_TRACE)
    const trace = compute()
    this.traces.set(key, trace)
    return trace
  }

  private traceColumn({ id }: Column): ValueOrigins {
    return this.remembered(id, () => merged((this.definitions.get(id) ?? []).map((definition) => definition())))
  }

  private trace(expression: Expression): ValueOrigins {
    if (expression.kind === 'column') return this.traceColumn(expression.column)
    return this.remembered(expression, () => {
      const { type } = expression
      if (expression.kind === 'parameter')
        return expression.name === NOW
          ? { ...NO_TRACE, constants: [{ value: today(), type }] }
          : this.source(expression.name, type)
      if (expression.kind === 'constant')
        return expression.value === null ? NO_TRACE : { ...NO_TRACE, constants: [{ value: expression.value, type }] }
      if (expression.kind === 'scalar')
        return merged(columnsOf(expression.relation).map((column) => this.traceColumn(column)))
      if (expression.kind === 'case')
        return this.traceAll([...expression.branches.map(({ then }) => then), expression.otherwise])
      if (type.kind === 'boolean' && expression.kind !== 'call' && expression.kind !== 'opaque') return NO_TRACE
      const trace = this.traceAll(operandsOf(expression))
      const value =
        trace.sources.size === 0 && !trace.counts && expression.kind !== 'fail'
          ? evaluateOnRow(expression, new Map())
          : undefined
      return value === undefined || value === null ? trace : { ...NO_TRACE, constants: [{ value, type }] }
    })
  }

  private read(relation: Relation): void {
    const counting = { ...NO_TRACE, counts: true }
    switch (relation.kind) {
      case 'scan':
        for (const [column, stored] of zip(relation.columns, relation.table.columns))
          this.define(column, () => this.source(stored.id, stored.type))
        break
      case 'values':
        relation.columns.forEach((column, index) =>
          this.define(column, () => this.traceAll(relation.rows.map((row) => at(row, index)))),
        )
        break
      case 'elements': {
        const slots = Array.from({ length: this.scenario.arrayCapacity }, (_, index) =>
          this.source(elementParameter(relation.parameter, index), relation.column.type),
        )
        this.define(relation.column, () => merged(slots))
        break
      }
      case 'project':
      case 'aggregate':
        for (const { column, expression } of relation.kind === 'project' ? relation.bindings : relation.keys)
          this.define(column, () => this.trace(expression))
        for (const { column, call } of relation.kind === 'aggregate' ? relation.calls : []) {
          const summed = (): ValueOrigins => this.traceAll(expressionsOfAggregate(call).slice(0, 1))
          this.define(column, () =>
            call.name === 'count' || (call.name === 'sum' && summed().sources.size === 0) ? counting : summed(),
          )
        }
        break
      case 'window':
        for (const { column, call } of relation.calls) {
          const counts = call.kind === 'aggregate' ? call.call.name === 'count' : !('operand' in call)
          this.define(column, () => (counts ? counting : this.traceAll(expressionsOfWindow(call).slice(0, 1))))
          if (call.kind === 'shift') this.noteThresholds([call.offset])
          if ('frame' in call && call.frame.unit !== 'range') this.noteThresholds([call.frame.start, call.frame.end])
        }
        break
      case 'set':
      case 'recursive':
        for (const [column, source] of inputsOf(relation).flatMap((input) => zip(relation.columns, columnsOf(input))))
          this.define(column, () => this.traceColumn(source))
    }
  }

  private noteThresholds(expressions: readonly (Expression | undefined)[]): number[] {
    const values = expressions.map((expression) => expression && evaluateOnRow(expression, new Map())).filter(isNumeric)
    const sizes = values.map((value) => Math.abs(Math.ceil(numeric.toDouble(value))))
    // A default or a cap makes the count one of several values.
    const options = expressions.flatMap((expression) => (expression ? this.trace(expression).constants : []))
    for (const { value } of options)
      if (isNumeric(value)) this.thresholds.add(Math.abs(Math.ceil(numeric.toDouble(value))))
    for (const size of sizes) this.thresholds.add(size)
    return sizes
  }

  private readSlice(slice: Slice | undefined): void {
    const sizes = this.noteThresholds([slice?.count, slice?.offset])
    if (sizes.length > 1) this.thresholds.add(sizes.reduce((total, size) => total + size))
  }

  private readComparison(expression: Expression): void {
    const isTest = (expression.kind === 'call' || expression.kind === 'opaque') && expression.type.kind === 'boolean'
    const searchesText = expression.kind === 'call' && (expression.name === 'replace' || expression.name === 'position')
    if (!['compare', 'same', 'opaque'].includes(expression.kind) && !isTest && !searchesText) return
    const { sources, constants, counts } = this.traceAll(operandsOf(expression))
    const pattern = expression.kind === 'call' && expression.name === 'like'
    // Such a search tells cases apart, even where the collation does not.
    const capitals = constants.flatMap(({ value, type }) =>
      searchesText && typeof value === 'string' && type.kind === 'text' ? [{ value: value.toUpperCase(), type }] : [],
    )
    for (const kind of new Set([...sources.values()].map((type) => type.kind))) {
      const alike = [...sources].flatMap(([source, type]) => (type.kind === kind ? [source] : []))
      this.link(alike)
      this.familyOf(at(alike, 0)).constants.push(
        ...constants.map((constant) => (pattern ? { ...constant, pattern } : constant)),
        ...capitals,
      )
    }
    if (!counts || sources.size > 0) return
    for (const { value } of constants)
      if (isNumeric(value)) this.thresholds.add(Math.abs(Math.ceil(numeric.toDouble(value))))
  }
}
