// Statements on which an engine is wrong by its own manual. They are neither generated nor reached by shrinking.
import type { Dialect } from '../../src/core/dialect.js'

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
    // CONCAT of two window functions can lose one of them.
    [/CONCAT(_WS)?\(.* OVER \(.* OVER \(/],
    // SELECT DISTINCT can keep equal rows beside GROUP_CONCAT or an aggregate with DISTINCT.
    [/SELECT DISTINCT/, /GROUP_CONCAT|\(DISTINCT /],
    // Grouped by a key, an aggregate loses its DISTINCT in the total.
    [/\(DISTINCT /, /WITH ROLLUP/],
    // In the subquery of IN, MIN and MAX give no row, rather than NULL, under a condition that is never true.
    [/(IN|ANY|ALL|SOME) \(SELECT ((?! FROM ).)*M(IN|AX)\(/],
    // IN misses what a window function yields in a UNION.
    [/(IN|ANY|ALL|SOME) \(SELECT .*( UNION .* OVER | OVER .* UNION )/],
    // The operand of IN is pushed into both sides of INTERSECT and EXCEPT, where it lets NULLs through.
    [/(IN|ANY|ALL|SOME) \(SELECT .* (INTERSECT|EXCEPT) /],
    // A fraction is rounded when it is looked up in the index of an integer column.
    [/\b(id|ref|b)\)* (=|<=>|IN) \(*-?\d+\.\d*[1-9]|\d\.\d*[1-9]0*\)* (=|<=>) \(*(\w+\.)?(id|ref|b)\b/],
    // DISTINCT over constants becomes LIMIT 1, which forgets the offset.
    [/SELECT DISTINCT .* LIMIT \d(,| OFFSET) [1-9]|SELECT DISTINCT .* LIMIT [1-9],/],
  ],
}

export function meetsEngineBug(text: string, dialect: Dialect): boolean {
  return BUGS[dialect].some((patterns) => patterns.every((pattern) => pattern.test(text)))
}
