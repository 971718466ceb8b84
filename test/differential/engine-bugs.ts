// Statements on which an engine is wrong by its own manual. They are neither generated nor reached by shrinking.
import type { Dialect } from '../../src/sql/catalog.js'

const OUTER_JOIN = /(LEFT|RIGHT) (OUTER )?JOIN|\bv1\b/
const ROW_COMPARISON = /\((?<![\w\]]\()(?:[^(),]|\((?:[^()]|\([^()]*\))*\))+, .*\) (<>|!=|[<>]=?|NOT IN|IN|=) \(/

/** A statement shows a bug when it matches all of the bug's patterns. */
const BUGS: Record<Dialect, readonly (readonly RegExp[])[]> = {
  postgres: [],
  sqlite: [],
  // Seen on MariaDB 10.11.
  mysql: [
    // MIN and MAX of a constant string over a window can come out empty or NULL.
    [/M(IN|AX)\((NULLIF\()?'[^()]*\)+ OVER/],
    // A comparison of rows is taken to reject NULLs, which turns an outer join into an inner one.
    [OUTER_JOIN, ROW_COMPARISON],
    // Beside a second window, a window that is ordered by an expression does not see its ties.
    [/ OVER \(.* OVER \(/, / OVER \([^()]*% 2/],
  ],
}

export function meetsEngineBug(text: string, dialect: Dialect): boolean {
  return BUGS[dialect].some((patterns) => patterns.every((pattern) => pattern.test(text)))
}
