// What Kysely does with each argument of a method. Only where it passes a value on can a placeholder stand in.

export type ArgumentRole =
  /** Kysely reads it: a name, an operator, a list of selections. It must be known. */
  | 'structure'
  /** Becomes one parameter. */
  | 'value'
  /** A value that Kysely writes into the SQL. */
  | 'literal'
  /** The right side of a comparison, where an array becomes a list and `is` looks for null and booleans. */
  | 'operand'
  /** An array or object of values. */
  | 'values'
  /** An object of values, or an array of them, where undefined leaves a column out. */
  | 'row'
  /** An expression that stands alone in a WHERE, ON or HAVING clause, or in an `and` or `or` there. */
  | 'condition'
  /** `and({ column: value })`, where undefined leaves a column out and null becomes `is null`. */
  | 'filter'
  /** `asc` or `desc`, or a callback. */
  | 'direction'
  /** Directly inside the parentheses of `in (...)` in a template. */
  | 'listed'

const COMPARES = /^(?:|eb|where|having|on|and|or|parens|when|filterWhere|when\w+And)$/
const TAKES_ROW = /^(?:values|set|doUpdateSet|onDuplicateKeyUpdate|thenUpdateSet|thenInsertValues)$/

/** `name` is empty for a call of `eb` itself. */
export function roleOf(name: string, index: number, count: number): ArgumentRole {
  if (count === 3 && index === 2 && COMPARES.test(name)) return 'operand'
  if (count === 1 && /^(?:where|having|on)$/.test(name)) return 'condition'
  if (count === 1 && /^(?:and|or)$/.test(name)) return 'filter'
  if (name === 'orderBy' && index === 1) return 'direction'
  if (TAKES_ROW.test(name)) return count === 1 ? 'row' : index === 1 ? 'value' : 'structure'
  if (/^(?:val|value|limit|offset|tuple)$/.test(name) || (name.startsWith('between') && index > 0)) return 'value'
  if (/^(?:lit|literal|then|else|defaultTo|setDefault)$/.test(name) || (name === 'when' && count === 1))
    return 'literal'
  return index === 0 && (name === 'join' || name === 'jsonBuildObject') ? 'values' : 'structure'
}
