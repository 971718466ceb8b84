// Whether a pass may depend on values that the model leaves out. Each function is named after its caveat.
import { at } from '../../../core/algebra/lists.js'
import * as numeric from '../../../core/algebra/numeric.js'
import type { Expression } from '../../../core/algebra/operators.js'
import { isNumberType, isNumeric, type SqlType } from '../../../core/algebra/type.js'
import { DAY } from '../../../core/algebra/value-text.js'
import { operandsOf } from '../../../core/algebra/walk.js'
import type { Computations, StoredColumn } from './computations.js'
import { type ComparedSides, keysWhere, type NodeTest } from './sides.js'

const ARITHMETIC = new Set(['add', 'subtract', 'multiply', 'divide', 'quotient', 'remainder', 'roundedQuotient'])
/** A table is taken to have fewer rows than two to this power. */
const ROW_COUNT_BITS = 31

function isArithmetic(node: Expression): boolean {
  return node.kind === 'call' && ARITHMETIC.has(node.name)
}

function isInstant({ kind }: SqlType): boolean {
  return kind === 'date' || kind === 'timestamp'
}

function isZoned({ type }: Expression): boolean {
  return type.kind === 'timestamp' && type.withZone
}

function bitsOfType(type: SqlType): number {
  return type.kind === 'integer' ? type.bits - (type.unsigned ? 0 : 1) : type.kind === 'boolean' ? 1 : Infinity
}

/** The most bits that the magnitude of an integer can need, before it has to fit its type. */
function bitsNeeded(node: Expression, side: Computations, known: Map<Expression, number>): number {
  if (node.kind === 'constant') return isNumeric(node.value) ? Math.log2(Math.abs(numeric.toDouble(node.value))) : 0
  const { label, parts } = side.definitionOf(node)
  const bits = (node.kind === 'case' ? [...node.branches.map(({ then }) => then), node.otherwise] : parts).map(
    (part) => {
      if (!known.has(part)) known.set(part, Math.min(bitsNeeded(part, side, known), bitsOfType(part.type)))
      return known.get(part) ?? Infinity
    },
  )
  if (label === 'count') return ROW_COUNT_BITS
  if (label === 'sum') return at(bits, 0) + ROW_COUNT_BITS
  if (label === 'length' || label === 'position') return 30
  if (['year', 'month', 'day', 'weekday'].includes(label)) return 14
  if (label === 'multiply') return bits.reduce((total, own) => total + own)
  if (label === 'add' || label === 'subtract')
    return Math.max(...bits) + (Math.min(...bits) === -Infinity && label === 'add' ? 0 : 1)
  const keepsSize = node.kind === 'case' || node.kind === 'cast' || ['either', 'min', 'max', 'any'].includes(label)
  return keepsSize ? Math.max(0, ...bits) : bitsOfType(node.type)
}

export function overflow(sides: ComparedSides): boolean {
  const known = new Map<Expression, number>()
  const mayOverflow: NodeTest = (node, side) =>
    // Where overflow is silent, a decimal column stores its whole values as integers.
    (node.type.kind === 'decimal' && sides.engine.overflowIsSilent) ||
    (node.type.kind === 'integer' &&
      side.definitionOf(node).parts.every(({ type }) => !isInstant(type)) &&
      bitsNeeded(node, side, known) > bitsOfType(node.type))
  const features = (side: Computations): number[] =>
    [...[...side.expressions].filter(isArithmetic), ...side.aggregates.map(({ value }) => value)]
      .filter((node) => mayOverflow(node, side))
      .map((node) => side.keyOf(node))
  return sides.engine.overflowIsSilent ? sides.differIn(features) : sides.adds(features)
}

export function finiteNumbers(sides: ComparedSides): boolean {
  const isSpecial = ({ column }: StoredColumn): boolean => sides.engine.nonFiniteKinds.includes(column.type.kind)
  return sides.differAround((node, side) => isArithmetic(node) && side.originsOf(node).some(isSpecial))
}

/** Whether the node is `IS NULL` of a NOT NULL date column. */
export function testsRequiredDate(node: Expression, side: Computations): boolean {
  const column = node.kind === 'isNull' ? side.storedColumnOf(node.operand)?.column : undefined
  return column !== undefined && isInstant(column.type) && !column.nullable
}

export function specialDates(sides: ComparedSides): boolean {
  if (sides.engine.zeroDateIsNull && sides.differIn(keysWhere(testsRequiredDate))) return true
  return sides.differAround(
    (node, side) =>
      (node.kind === 'call' || (node.kind === 'cast' && !isInstant(node.type))) &&
      operandsOf(node).some(({ type }) => isInstant(type)) &&
      side.originsOf(node).some(({ column }) => isInstant(column.type)),
  )
}

export function floatSums(sides: ComparedSides): boolean {
  return sides.differIn((side) =>
    side.aggregates
      .filter(({ call }) => call.name === 'sum' && call.operands[0]?.type.kind === 'float')
      .map(({ value }) => side.keyOf(value)),
  )
}

/** Adding hours to an instant, and subtracting two instants, give the same in every zone. Adding days does not. */
function readsTimeZone(node: Expression): boolean {
  const operands = operandsOf(node)
  if (node.kind === 'cast') return operands.some((operand) => isZoned(operand) !== isZoned(node))
  if ((node.kind !== 'call' && node.kind !== 'opaque') || !operands.some(isZoned)) return false
  if (node.name !== 'add' && node.name !== 'subtract') return true
  return operands.some(
    (part) => !isZoned(part) && !(part.kind === 'constant' && typeof part.value === 'number' && part.value % DAY !== 0),
  )
}

/** A literal that may be an instant, or an interval with days or longer units. */
const CALENDAR_LITERAL = /\d-\d|\d{8}|\d *(d|w|mon|y)|^P\d|^ *(epoch|today|tomorrow|yesterday)/i

export function timeZone(sides: ComparedSides): boolean {
  if (!sides.engine.hasTimeZone || !sides.has(isZoned)) return false
  return (
    sides.differAround(readsTimeZone) ||
    sides.areWordedDifferently('zones') ||
    sides.areWordedDifferently('literals', CALENDAR_LITERAL)
  )
}

/** Whether the node uses a column that turns digits into a number, other than to compare it with a constant. */
export function takesDigitsForText(node: Expression, side: Computations): boolean {
  const operands = operandsOf(node)
  if (node.kind === 'isNull' || (node.kind === 'compare' && operands.some(({ kind }) => kind === 'constant')))
    return false
  return operands.some((operand) => side.storedColumnOf(operand)?.column.type.traits?.convertsDigits === true)
}

export function declaredTypes(sides: ComparedSides): boolean {
  if (!sides.engine.looseColumns) return false
  const isLoose = ({ column }: StoredColumn): boolean =>
    !column.autoIncrement && (isNumberType(column.type) || column.type.kind === 'boolean')
  const readsLoose: NodeTest = (node, side) => side.originsOf(node).some(isLoose)
  const isRange = (node: Expression): boolean =>
    node.kind === 'compare' && node.operator !== '=' && node.operator !== '<>'
  const reliesOnType = (node: Expression): boolean =>
    node.type.kind !== 'json' && (node.kind === 'call' || node.kind === 'cast' || isRange(node))
  return (
    sides.differIn(keysWhere(takesDigitsForText)) ||
    sides.differIn(keysWhere((node, side) => reliesOnType(node) && readsLoose(node, side))) ||
    (sides.areWordedDifferently('literals') &&
      sides.has((node, side) => node.kind === 'compare' && readsLoose(node, side)))
  )
}

/** Whether the node's value may tell which of several equal values its operand is. */
export function showsFormOfOperand(node: Expression, { engine }: ComparedSides): boolean {
  const prints =
    node.kind === 'opaque'
      ? !node.generic && node.type.kind !== 'boolean'
      : node.kind === 'cast' && ['text', 'json'].includes(node.type.kind)
  return prints && operandsOf(node).some(({ type }) => engine.equalButDistinctKinds.includes(type.kind))
}

export function equalValues(sides: ComparedSides): boolean {
  const showsForm = (node: Expression): boolean => showsFormOfOperand(node, sides)
  const showsInterval = (node: Expression): boolean =>
    showsForm(node) && operandsOf(node).some(({ type }) => type.kind === 'interval')
  const returnsInterval = sides.before.statement.query?.outputs.some(({ type }) => type.kind === 'interval') === true
  return (
    sides.differIn(keysWhere(showsForm, true)) ||
    ((returnsInterval || sides.has(showsInterval)) && sides.areWordedDifferently('literals', /\d/))
  )
}
