// What a pass may take for granted. Each sentence completes "assumes that …", and docs/assumptions.md lists them all.

export const CAVEATS = {
  timeZone: "the session's time zone is UTC",
  processTimeZone: "the application's time zone is UTC",
  letterCase: 'JavaScript and the database change the case of a letter alike',
  overflow: 'arithmetic does not overflow',
  finiteNumbers: 'no number is NaN or infinite',
  finiteDates: 'no date is infinite, or at the end of its range',
  zeroDates: 'no date is zero, or at the end of its range',
  floatSums: 'the order in which floats are added does not matter',
  unpromisedOrder: 'the caller relies on no order that `before` does not promise',
  shuffle: 'any order will do where the rows are sorted at random',
  functionErrors: 'a function that is not modelled raises no error',
  evaluationOrder: 'the engine tests a condition before the expression that it keeps from failing',
  halfwayConstraint: 'a write does not break a constraint half way through',
  generatedKeys: 'a generated key conflicts with no stored row',
  declaredTypes: 'each column holds only values of its declared type',
  equalValues: 'values that are equal, such as 1.0 and 1.00, also print and compute alike',
  memberOrder: 'nothing depends on the order of the members of a JSON object',
  joinedLength: 'no GROUP_CONCAT is longer than group_concat_max_len',
  recursionWidth: 'text in a recursion is no wider than its first SELECT allows',
  tableCase: 'the server ignores the case of table names and aliases',
  wholeNumbers: 'a number that meets an integer is whole',
  printedArguments: 'a string that is read as a uuid, a number or a date is spelled as the database prints it',
  concurrency: 'no other session runs at the same time',
  missingDefinitions: 'your database accepts both statements, which use something that the engine here lacks',
  mariadb: 'the server is MariaDB',
  mysql8: 'the server is MySQL 8',
} as const

export type Caveat = keyof typeof CAVEATS

/** A symbol, so that a copy of the node keeps its caveats and a comparison of nodes does not see them. */
const ATTACHED = Symbol('caveats')

/**
 * A copy of an expression, a relation, a query or a write that is modelled rightly only under the caveat. A pass names
 * the caveat unless both sides have the same node with it.
 * @example assuming('overflow', absolute(value, type))
 */
export function assuming<Node extends object>(caveat: Caveat, node: Node): Node {
  return { ...node, [ATTACHED]: [...attachedCaveats(node), caveat] }
}

export function attachedCaveats(node: object): readonly Caveat[] {
  const marked: { readonly [ATTACHED]?: readonly Caveat[] } = node
  return marked[ATTACHED] ?? []
}
