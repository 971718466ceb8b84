// The rules of the dialect as one server has them.
import type { Server } from '../../../core/connection.js'
import { isFixedBy } from '../../../core/algebra/dependencies.js'
import type { Statement } from '../../../core/algebra/statement.js'
import { DOUBLE, type SqlType } from '../../../core/algebra/type.js'
import { nodesOfStatement } from '../../../core/algebra/walk.js'
import { unsupported } from '../../../core/problem.js'
import { resolveTypeName } from '../../type-names.js'
import { toPrecision } from '../../values/calendar.js'
import { toFloat } from '../../values/numbers.js'
import { isUntyped, knownText, opaque, settle, type Operand } from '../../values/operand.js'
import { traitsOf } from '../../values/traits.js'
import { SERVER_FLAGS, type ServerFlags } from '../flags/servers.js'
import type { Coercion, DialectRules } from '../rules.js'
import { readInstant, toNumber } from './conversions.js'
import { MYSQL } from './index.js'
import { strictRules } from './strict.js'

const COMPARED_JSON: SqlType = { kind: 'other', name: 'compared json' }

/** Whether a float could fail to tell apart values of the two, which are a wide integer and a text. */
function losesDigits(number: Operand, text: Operand): boolean {
  if (number.type.kind !== 'integer' || text.type.kind !== 'text' || text.kind === 'argument') return false
  const known = knownText(text)
  return known === undefined || (known.length > 15 && !traitsOf(number.type).stored)
}

function comparableOn(flags: ServerFlags): Coercion['comparable'] {
  return (left, right, use, listed) => {
    if (flags.comparesJson && (left.type.kind === 'json' || right.type.kind === 'json'))
      return [opaque('as json', [left], COMPARED_JSON, 'strict'), opaque('as json', [right], COMPARED_JSON, 'strict')]
    if (flags.comparesTextAsFloat && (losesDigits(left, right) || losesDigits(right, left)))
      return [toFloat(toNumber(left), DOUBLE), toFloat(toNumber(right), DOUBLE)]
    return MYSQL.comparable(left, right, use, listed)
  }
}

/** It is no more than a warning, because many servers run without this mode. */
function requireFullGroupBy(statement: Statement, sql: string): void {
  // ANY_VALUE lifts the restriction, and leaves no trace in the algebra.
  if (/\bany_value\b/i.test(sql)) return
  for (const relation of nodesOfStatement(statement).relations) {
    if (relation.kind !== 'aggregate') continue
    const keys = relation.keys.map(({ expression }) => expression)
    const free = relation.calls.find(
      ({ call }) => call.name === 'any' && !call.operands.every((value) => isFixedBy(relation.input, keys, value)),
    )
    if (free)
      throw unsupported(
        `a value that GROUP BY or DISTINCT does not determine (${free.column.name}), which MySQL 8 rejects unless ONLY_FULL_GROUP_BY is off`,
      )
  }
}

/** Rounds a timestamp beforehand, which leaves the common rules nothing to cut off. */
function withRoundedSeconds(operand: Operand, type: SqlType): Operand {
  if (type.kind !== 'timestamp' || (isUntyped(operand) && operand.kind !== 'literal')) return operand
  const value = operand.kind === 'literal' ? readInstant(settle(operand))?.instant : operand
  return value?.type.kind === 'timestamp' ? toPrecision(settle(value), type, 'nearest') : operand
}

const ROUNDING_SECONDS: Pick<Coercion, 'assign' | 'cast'> = {
  assign: (operand, type) => MYSQL.assign(withRoundedSeconds(operand, type), type),
  cast: (operand, name, types) =>
    MYSQL.cast(withRoundedSeconds(operand, resolveTypeName(name, 'mysql', types)), name, types),
}

function rulesOn(flags: ServerFlags): DialectRules {
  const { groupingSorts, unsignedRanks } = flags
  const comparable = comparableOn(flags)
  return {
    ...MYSQL,
    ...(flags.roundsSeconds && ROUNDING_SECONDS),
    comparable,
    inWrites: strictRules(MYSQL.functions, comparable),
    behaviour: { ...MYSQL.behaviour, groupingSorts, unsignedRanks },
    checkLowered: flags.onlyFullGroupBy ? requireFullGroupBy : undefined,
  }
}

export const SERVER_RULES: Readonly<Record<Server, DialectRules>> = {
  mariadb: rulesOn(SERVER_FLAGS.mariadb),
  mysql8: rulesOn(SERVER_FLAGS.mysql8),
}
