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
    // A window function of a constant string can come out empty or NULL.
    [/(MIN|MAX|LAG|LEAD|_VALUE)\((NULLIF\()?'[^()]*\)+ OVER/],
    // A comparison of rows is taken to reject NULLs, which turns an outer join into an inner one.
    [OUTER_JOIN, ROW_COMPARISON],
    // Beside `OVER ()`, another window may see its rows unsorted.
    [/ OVER \(\)/, / OVER \([^)]/],
    // The final ORDER BY can be lost when a window reads groups.
    [/ OVER \(.* GROUP BY .* ORDER BY /],
    // DISTINCT can keep equal results of GROUP_CONCAT, and in a total its ORDER BY is ignored.
    [/GROUP_CONCAT/, /SELECT DISTINCT|WITH ROLLUP/],
    // The operand of IN is pushed into both sides of INTERSECT and EXCEPT, where it lets NULLs through.
    [/(IN|ANY|ALL|SOME) \(SELECT .* (INTERSECT|EXCEPT) /],
    // DISTINCT over constants becomes LIMIT 1, which forgets the offset.
    [/SELECT DISTINCT .* LIMIT \d(,| OFFSET) [1-9]|SELECT DISTINCT .* LIMIT [1-9],/],
  ],
}

export function meetsEngineBug(text: string, dialect: Dialect): boolean {
  return BUGS[dialect].some((patterns) => patterns.every((pattern) => pattern.test(text)))
}
