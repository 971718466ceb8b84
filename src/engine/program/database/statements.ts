// Lowers the statements that the programs send, and keeps track of the part of the schema that they use.
import * as build from '../../../core/algebra/build.js'
import { Liveness } from '../../../core/algebra/liveness.js'
import type { Expression, Table } from '../../../core/algebra/operators.js'
import type { Statement } from '../../../core/algebra/statement.js'
import {
  columnsOf,
  expressionsOfOrder,
  nodesBelow,
  nodesOfStatement,
  writtenRelations,
} from '../../../core/algebra/walk.js'
import type { DriverRules } from '../../../sql/drivers/drivers.js'
import type { Assumption } from '../../../core/pair/pair.js'
import { Problem } from '../../../core/problem.js'
import type { Schema } from '../../../sql/catalog.js'
import { BEHAVIOUR } from '../../../sql/dialects/behaviour.js'
import { GENERATED_SQL } from '../../../sql/dialects/flags/generated-sql.js'
import { lowerStatement, lowerTable, type PlaceholderBinding } from '../../../sql/index.js'
import { quoteText } from '../../../sql/syntax/literal.js'
import { gaplessColumns, invariantsOf } from '../../bind/assumptions.js'
import { type RelevantSchema, relevantSchemaOf } from '../../search/relevant-schema.js'
import { Restart } from '../values/path.js'
import type { Value } from '../values/value.js'
import { formOf, leavesOf, placeholderOf } from './parameters.js'

/** A statement as the query builder compiles it. A parameter stands between each two texts. */
export interface CompiledSql {
  readonly texts: readonly string[]
  readonly parameters: readonly Value[]
  /** Set for a write without RETURNING, whose number of rows the code may read. */
  readonly isCounted: boolean
}

export interface LoweredSql {
  readonly id: number
  readonly statement: Statement
  readonly liveness: Liveness
  /** What follows the SQL, so that a write gives a row for each that it touches. */
  readonly suffix: string
  readonly reads: readonly Table[]
}

/** What the query builder makes of an empty list, an empty row, or no rows. */
const EMPTY_PART =
  /\bin \(\)|\(\) values|\bvalues\s*(?:$|on conflict|returning)|\bset\s+(?:where|returning|$)|\band \(\)/

export function sqlText({ texts }: Pick<CompiledSql, 'texts'>, write: (index: number) => string): string {
  return texts.map((text, index) => (index === 0 ? text : write(index - 1) + text)).join('')
}

function need(liveness: Liveness, statement: Statement): Liveness {
  const { query } = statement
  for (const relation of writtenRelations(statement)) {
    liveness.needRows(relation)
    liveness.needColumns(columnsOf(relation))
  }
  if (!query) return liveness
  liveness.needRows(query.relation)
  liveness.needColumns(query.outputs)
  liveness.needExpressions(expressionsOfOrder(query.order, query.slice))
  return liveness
}

export class Statements {
  relevant: RelevantSchema = { tables: new Map(), constraints: [], unvalidated: [] }
  /** The user's assumptions about the tables in `relevant`. */
  premise: Expression = build.TRUE
  private readonly known = new Map<string, LoweredSql | Problem | 'syntax error'>()
  private readonly all: Statement[] = []

  constructor(
    readonly schema: Schema,
    readonly driver: DriverRules,
    private readonly assumptions: readonly Assumption[],
  ) {}

  /** Throws `Restart` if the statement uses a table or a column that no earlier one did. */
  lower(sql: CompiledSql): LoweredSql | Problem | 'syntax error' {
    const key = JSON.stringify([sql.texts, sql.parameters.map(formOf), sql.isCounted])
    const known = this.known.get(key)
    if (known) return known
    const lowered = this.lowered(sql)
    this.known.set(key, lowered)
    if (typeof lowered === 'object' && 'statement' in lowered) this.include(lowered.statement)
    return lowered
  }

  private lowered(sql: CompiledSql): LoweredSql | Problem | 'syntax error' {
    const { schema } = this
    const { parameters } = sql
    const placeholders: PlaceholderBinding[] = []
    const text = sqlText(sql, (index) => {
      const value = parameters[index]
      if (value === null || value === undefined) return 'null'
      if (typeof value === 'string') return quoteText(value, schema.dialect)
      return `$${placeholders.push(placeholderOf(value, leavesOf(parameters.slice(0, index)).length, this.driver, BEHAVIOUR[schema.dialect].infersParameterTypes))}`
    })
    const hasEmptyPart = EMPTY_PART.test(sqlText(sql, () => '?').replace(/'(?:[^']|'')*'/g, ''))
    if (hasEmptyPart && /\bin \(\)/.test(text) && !BEHAVIOUR[schema.dialect].allowsEmptyInList) return 'syntax error'
    const suffix = sql.isCounted && GENERATED_SQL[schema.dialect].hasReturning ? ' returning 1' : ''
    try {
      const statement = lowerStatement(text + suffix, schema, { placeholders })
      const relations = [...nodesOfStatement(statement).relations]
      const reads = [
        ...new Set([
          ...relations.flatMap((node) => (node.kind === 'scan' ? [node.table] : [])),
          ...statement.writes.map(({ table }) => table),
        ]),
      ]
      return { id: this.known.size, statement, liveness: need(new Liveness(), statement), suffix, reads }
    } catch (error) {
      if (!(error instanceof Problem)) throw error
      return hasEmptyPart && !(/\bin \(\)/.test(text) && error.verdict === 'unsupported') ? 'syntax error' : error
    }
  }

  /**
   * The tables that a delete reaches through their foreign keys. One that no statement uses matters only if deleted
   * rows may come back, since otherwise equal tables mean that the same rows were deleted.
   */
  private children(used: ReadonlySet<Table>): Table[] {
    const writes = this.all.flatMap((statement) => statement.writes)
    const deleted = new Set(writes.filter(({ action }) => action === 'delete').map(({ table }) => table.name))
    const refilled = new Set(writes.filter(({ action }) => action === 'insert').map(({ table }) => table.name))
    const names = new Set([...used].map(({ name }) => name))
    const found = new Set<Table>()
    for (const parent of deleted) {
      for (const [key, { foreignKeys }] of this.schema.tables) {
        if (!foreignKeys.some((each) => each.parent === parent) || !(names.has(key) || refilled.has(parent))) continue
        found.add(lowerTable(this.schema, key))
        deleted.add(key)
      }
    }
    return [...found]
  }

  private include(statement: Statement): void {
    const { schema, assumptions, all } = this
    all.push(statement)
    const liveness = all.reduce(need, new Liveness())
    const relations = all.flatMap((each) => [...nodesOfStatement(each).relations])
    const used = new Set(relations.flatMap((node) => (node.kind === 'scan' ? [node.table] : [])))
    const written = [
      ...new Set([...all.flatMap(({ writes }) => writes.map(({ table }) => table)), ...this.children(used)]),
    ]
    const conditions = invariantsOf(schema, assumptions).flatMap(({ table, holds }) => (used.has(table) ? [holds] : []))
    liveness.needExpressions(conditions)
    // The unknown rows are kept in the order of their first key. If that were text, only one collation would be explored.
    for (const scan of relations.filter((node) => node.kind === 'scan')) {
      const [key] = scan.table.uniqueKeys[0]?.keys ?? []
      const position = scan.table.columns.findIndex(({ id }) => key?.kind === 'column' && key.column.id === id)
      liveness.needColumns(scan.columns.filter((_, index) => index === position))
    }
    const relevant = relevantSchemaOf(
      [...relations, ...nodesBelow({ expressions: conditions }).relations],
      liveness,
      written,
      gaplessColumns(schema, assumptions),
    )
    const keyOf = ({ tables }: RelevantSchema): string =>
      [...tables]
        .map(([{ name }, positions]) => `${name} ${positions.join()}`)
        .sort()
        .join()
    if (keyOf(relevant) === keyOf(this.relevant) && relevant.constraints.length === this.relevant.constraints.length)
      return
    this.relevant = relevant
    this.premise = build.and(...conditions)
    throw new Restart()
  }
}
