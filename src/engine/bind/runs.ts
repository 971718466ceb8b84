import * as build from '../../core/algebra/build.js'
import type { Expression } from '../../core/algebra/operators.js'
import type { Statement } from '../../core/algebra/statement.js'
import { BOOLEAN } from '../../core/algebra/type.js'
import type { GenericFunction, Path, Side, SqlPart } from '../../core/pair/pair.js'
import { Problem } from '../../core/problem.js'
import type { Schema } from '../../sql/catalog.js'
import { lowerStatement } from '../../sql/index.js'
import { firstRowOf } from './align.js'
import type { HostValues } from './host-value.js'
import { type Unsendable, unsendableParameters } from './sent.js'
import { SqlTemplate } from './template.js'

/** One path of one side, in the algebra. */
export interface PathRun {
  readonly path: Path
  readonly when: Expression
  /** Absent when the code runs no query. */
  readonly template?: SqlTemplate
  readonly statement: Statement
  /** The condition under which this path fails, whatever the tables hold. */
  readonly fails: Expression
  readonly unsendable: readonly Unsendable[]
  /** Why its SQL could not be lowered. That matters only if some arguments take this path. */
  readonly problem?: Problem
}

const NOTHING: Statement = { writes: [] }

function lowerPath(
  path: Path,
  conditional: boolean,
  host: HostValues,
  schema: Schema,
  functions: readonly GenericFunction[] | undefined,
): PathRun {
  const when = host.truthy(path.when)
  if (!('sql' in path.outcome))
    return {
      path,
      when,
      statement: NOTHING,
      unsendable: [],
      fails: 'throws' in path.outcome ? build.TRUE : build.FALSE,
    }
  const { sql } = path.outcome
  const unsendable = unsendableParameters(sql, build.TRUE, host)
  const lower = (bindsString: (part: SqlPart) => boolean): PathRun => {
    const template = new SqlTemplate(sql, host, conditional, bindsString)
    const run = { path, when, template, unsendable, fails: build.or(...template.emptyList) }
    try {
      const { query, writes } = lowerStatement(template.text, schema, {
        placeholders: template.placeholders,
        functions,
      })
      template.settle({ query, writes })
      const statement = { query: query && path.firstRowOnly ? firstRowOf(query) : query, writes }
      return { ...run, statement, fails: build.or(...template.emptyList, ...template.rejections()) }
    } catch (error) {
      if (!(error instanceof Problem)) throw error
      return { ...run, statement: NOTHING, problem: error }
    }
  }
  if (!host.args.driver.stringifiesJson) return lower(() => false)
  // A known string means the same as a literal, except where it is read as JSON. A first pass finds those places.
  const { template } = lower(() => true)
  return lower((part) => template?.isReadAsJson(part) ?? false)
}

export function lowerSide(
  { paths }: Side,
  host: HostValues,
  schema: Schema,
  functions?: readonly GenericFunction[],
): PathRun[] {
  return paths.map((path) => lowerPath(path, paths.length > 1, host, schema, functions))
}

/** The condition that the query returns no row, so that `executeTakeFirstOrThrow` throws. */
export function findsNoRow({ statement: { query } }: PathRun): Expression {
  if (!query) return build.FALSE
  const { relation: input, order, slice } = query
  return build.not({ kind: 'exists', relation: slice ? { kind: 'limit', input, order, slice } : input, type: BOOLEAN })
}
