import * as build from '../../core/algebra/build.js'
import type { Expression } from '../../core/algebra/operators.js'
import type { Statement } from '../../core/algebra/statement.js'
import { BOOLEAN } from '../../core/algebra/type.js'
import type { GenericFunction, Path, Side } from '../../core/pair/pair.js'
import { Problem } from '../../core/problem.js'
import type { Schema } from '../../sql/catalog.js'
import { lowerStatement } from '../../sql/index.js'
import { firstRowOf } from './align.js'
import type { HostValues } from './host-value.js'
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
    return { path, when, statement: NOTHING, fails: 'throws' in path.outcome ? build.TRUE : build.FALSE }
  const template = new SqlTemplate(path.outcome.sql, host, conditional)
  const run = { path, when, template, fails: build.or(...template.emptyList) }
  try {
    const { query, writes } = lowerStatement(template.text, schema, { placeholders: template.placeholders, functions })
    template.settle({ query, writes })
    return { ...run, statement: { query: query && path.firstRowOnly ? firstRowOf(query) : query, writes } }
  } catch (error) {
    if (!(error instanceof Problem)) throw error
    return { ...run, statement: NOTHING, problem: error }
  }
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
