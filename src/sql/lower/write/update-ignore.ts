// MySQL's UPDATE IGNORE, which skips a row whose new key is taken.
import { and, compare, filter, isTrue, not, or, reference } from '../../../core/algebra/build.js'
import { at, zip } from '../../../core/algebra/lists.js'
import type { Expression } from '../../../core/algebra/operators.js'
import { BOOLEAN } from '../../../core/algebra/type.js'
import { nodesBelow } from '../../../core/algebra/walk.js'
import { unsupported } from '../../../core/problem.js'
import type { Schema } from '../../catalog.js'
import { scanOf } from '../query/tables.js'
import type { Values, WriteTarget } from './rows.js'

interface IgnoringUpdate {
  readonly target: WriteTarget
  readonly old: Values
  readonly next: Values
  readonly hit: Expression
  readonly findsOneRow: boolean
}

function mayFail(expressions: readonly Expression[]): boolean {
  return [...nodesBelow({ expressions }).expressions].some(
    (part) =>
      part.kind === 'fail' ||
      part.kind === 'scalar' ||
      (part.kind === 'cast' && part.type.kind !== 'text' && ['text', 'other'].includes(part.operand.type.kind)),
  )
}

/** Throws where IGNORE may do more than skip a duplicate, or where the order of the rows decides which are skipped. */
export function keepsKeysUnique({ target, old, next, hit, findsOneRow }: IgnoringUpdate, schema: Schema): Expression {
  const { table, definition } = target
  const changed = table.columns.filter((_, position) => old[position] !== next[position])
  const references = [...schema.tables.values()].flatMap(({ foreignKeys }) => foreignKeys)
  const constrained = [
    ...definition.foreignKeys.flatMap(({ columns }) => columns),
    ...references.flatMap(({ parent, parentColumns }) => (parent === table.name ? parentColumns : [])),
  ]
  const mayStoreNull = zip(table.columns, next).some(
    ([column, value]) =>
      changed.includes(column) && !column.nullable && (value.kind !== 'constant' || value.value === null),
  )
  const hasOtherRules = table.approximate || definition.checks.length + definition.triggers.length > 0
  if (
    hasOtherRules ||
    mayStoreNull ||
    mayFail([hit, ...next]) ||
    changed.some(({ name }) => constrained.includes(name))
  )
    throw unsupported('UPDATE IGNORE that may ignore more than a duplicate key')

  const others = scanOf(table)
  const taken = table.uniqueKeys.flatMap(({ keys }): Expression[] => {
    const positions = keys.map((key) =>
      table.columns.findIndex(({ id }) => key.kind === 'column' && key.column.id === id),
    )
    if (positions.includes(-1)) throw unsupported('UPDATE IGNORE on a table with a key on an expression')
    if (positions.every((position) => old[position] === next[position])) return []
    if (!findsOneRow) throw unsupported('UPDATE IGNORE of a key in several rows')
    const equals = (row: Values): Expression =>
      isTrue(
        and(...positions.map((position) => compare('=', reference(at(others.columns, position)), at(row, position)))),
      )
    // The only row with the old key is the row itself.
    return [{ kind: 'exists', relation: filter(others, and(equals(next), not(equals(old)))), type: BOOLEAN }]
  })
  return not(or(...taken))
}
