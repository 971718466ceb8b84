// Two writes can leave the same table and touch different numbers of rows. Where the code reads that number, each write
// is made to return a row for each that it touches, so that comparing the rows compares the counts.
import type { Dialect } from '../core/dialect.js'
import type { Path, Side } from '../core/pair/pair.js'
import { GENERATED_SQL } from '../sql/dialects/flags/generated-sql.js'

export const COUNT_COLUMN = 'touched'

export function canCompareCounts(dialect: Dialect): boolean {
  return GENERATED_SQL[dialect].hasReturning
}

/** The write, made to return a row for each that it touches. */
export function countingSide(side: Side): Side {
  const counted = (path: Path): Path => {
    if (!('sql' in path.outcome)) return path
    const { sql } = path.outcome
    const returns = sql.some((part) => typeof part === 'string' && /\breturning\b/i.test(part))
    return {
      when: path.when,
      outcome: { sql: [...sql, `${returns ? ',' : ' returning'} 1 as ${COUNT_COLUMN}`] },
      firstRowOnly: false,
    }
  }
  return { ...side, paths: side.paths.map(counted) }
}
